% The branch is skipped, so the clause gets the value of its caller.
:- if(exists_source(library(no_such_library))).
:- table best(max).
:- endif.
top :- best(1).
best(X) :- show(X).
show(X) :- print(X), nl.
