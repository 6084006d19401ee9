:- module(squares, [square/2]).

square(X, Y) :- Y is X * X.
