:- module(fixture, [twice/1, each/2, solve/1]).
twice(Goal) :- call(Goal), call(Goal).
each(Closure, List) :- each_(List, Closure).
each_([], _).
each_([X|Xs], Closure) :- call(Closure, X), each_(Xs, Closure).
solve(true) :- !.
solve(Goal) :- call(Goal).
