% The expansion makes the meta_predicate declaration.
:- module(declared_by_an_expansion, [twice/1]).

term_expansion((:- takes_goal(Name)), (:- meta_predicate(Head))) :- Head =.. [Name, 0].

:- takes_goal(twice).

twice(Goal) :- call(Goal), call(Goal).
