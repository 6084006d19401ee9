% The constraint makes zero_if_open/1 fail.
:- use_module(library(clpq)).
top :- { X >= 1 }, ( zero_if_open(X) -> print(X) ; print(failed) ), nl.
zero_if_open(X) :- ( var(X) -> X = 0 ; true ).
