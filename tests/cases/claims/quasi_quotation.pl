% show/1 gets a string.
:- use_module(library(strings)).
top :- greet(bob, S), show(S).
greet(N, S) :- S = {|string(N)||hello {N}|}.
show(S) :- print(S), nl.
