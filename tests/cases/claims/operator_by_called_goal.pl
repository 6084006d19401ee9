% The directive declares an operator through a predicate.
setup :- op(200, xfy, then).
:- setup.
top :- show(a then b).
show(X) :- print(X), nl.
