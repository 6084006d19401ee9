% The import is a second clause of one/1.
one(a).
:- use_module(inc/ones, [pick/1 as one]).
top :- one(X), show(X), fail.
show(X) :- print(X), nl.
