% The branch is skipped, so the argument gets no module.
:- if(exists_source(library(no_such_library))).
:- meta_predicate show(0).
:- endif.
top :- show(a).
show(X) :- print(X), nl.
