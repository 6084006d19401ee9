:- module(doubling, []).
:- multifile user:goal_expansion/2.

doubled(Pair is Expression, Pair = [Item, Item]) :- nonvar(Expression), Expression = twice(Item).

user:goal_expansion(Goal, Unification) :- doubled(Goal, Unification).
