% Each script sets the limit for its own run; they are never loaded together.
:- module(engine, [run/0]).
run :- ( current_predicate(limit/1) -> limit(N) ; N = 10 ), print(N), nl.
