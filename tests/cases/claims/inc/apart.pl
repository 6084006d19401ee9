:- module(apart, [final/1]).
:- set_module(base(system)).
final(X) :- last([1], X).
