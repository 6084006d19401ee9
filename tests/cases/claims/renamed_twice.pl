% Each `as` adds a clause, so one/1 answers twice.
:- use_module(inc/ones, [pick/1 as one]).
:- use_module(inc/ones, [pick/1 as one]).
top :- any(X), show(X), fail.
any(X) :- one(X).
show(X) :- print(X), nl.
