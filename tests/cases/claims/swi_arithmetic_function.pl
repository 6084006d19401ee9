% A declared function is a goal, with three solutions.
:- use_module(library(arithmetic)).
:- arithmetic_function(pick/1).
pick(N, X) :- between(1, N, X).
top :- forall(p(_), true).
p(X) :- X is pick(3).
