% The operator is not this module's.
:- op(200, xfy, other:(-)).
top :- 1-2-a = _-X, show(X).
show(X) :- print(X), nl.
