% The macro stands for a number.
:- use_module(library(macros)).
#define(most, 3).
top :- show(#most).
show(X) :- print(X), nl.
