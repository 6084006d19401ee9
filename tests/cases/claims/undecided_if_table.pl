% The branch is skipped, so q/1 is not tabled and answers twice.
:- if(exists_source(library(no_such_library))).
:- table q/1.
:- endif.
q(1).
q(1).
top :- findall(x, q(1), L), print(L), nl.
