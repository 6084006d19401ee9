% A pack that is not installed has the operator, and makes the meta_predicate declaration.
:- module(declared_in_a_packs_notation, [twice/1]).
:- use_module(library(goal_properties)).

:- takes_goal twice/1.

twice(Goal) :- call(Goal), call(Goal).
