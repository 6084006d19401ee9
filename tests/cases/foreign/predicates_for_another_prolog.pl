% What SICStus lacks of the predicates that the rest of the project calls.
:- module(compatibility, [thread_self/1, pending/2]).

thread_self(main).

pending(Goal, Constraints) :- call_residue(Goal, Constraints).
