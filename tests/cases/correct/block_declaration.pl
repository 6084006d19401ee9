% The call waits for X.
:- use_module(library(dialect/sicstus/block)).
:- block dbl(-, ?).
dbl(X, Y) :- Y is 2*X.
top :- dbl(X, Y), X = 1, print(Y), nl.
