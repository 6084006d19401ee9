% The first import stays, though the second is by name.
:- use_module(inc/letters).
:- use_module(inc/ones, [pick/1]).
top :- pick(X), show(X).
show(X) :- print(X), nl.
