% What one run shows of each predicate, and whether the patterns prove it of all runs.

:- module(shown, [shown/5]).

:- use_module(library(lists)).
:- use_module(library(pairs)).

%!  shown(+Events, +Predicates, -Measure, -What, -Proof) is nondet.
%
%   Measure is `ground`, `at_most_one` or `never_fails`, and Proof is `proved` or `unproved`.

shown(Events, Predicates, Measure, What, Proof) :-
    keysort(Events, Sorted),
    group_pairs_by_key(Sorted, Groups),
    member(Predicate-Own, Groups),
    ( memberchk(Predicate-Patterns, Predicates) -> true ; Patterns = [] ),
    holds_in_run(Own, Measure, Fact),
    ( Fact = Port-At -> What = Predicate-Port-At ; What = Predicate ),
    (   forall(member(Pattern, Patterns), proves(Pattern, Fact))
    ->  Proof = proved
    ;   Proof = unproved
    ).

holds_in_run(Events, ground, Port-At) :-
    member(Port, [call, exit]),
    once(passes(Events, Port, First)),
    nth1(At, First, _),
    forall(( passes(Events, Port, Arguments), nth1(At, Arguments, Argument) ), ground(Argument)).
holds_in_run(Events, at_most_one, [det, semidet, failure]) :-
    \+ memberchk(answered_twice(_), Events).
holds_in_run(Events, never_fails, [det, multi]) :-
    \+ memberchk(failed(_), Events).

passes(Events, call, Arguments) :-
    member(call(Arguments-_), Events).
passes(Events, exit, Arguments) :-
    member(exit(_, Arguments-_), Events).

proves(pattern(Call, _, _), call-At) :-
    is_ground(Call, At).
proves(pattern(_, Successes, _), exit-At) :-
    forall(member(Success, Successes), is_ground(Success, At)).
proves(pattern(_, _, Determinism), [First|Others]) :-
    memberchk(Determinism, [First|Others]).

is_ground(Claims, At) :-
    memberchk(args(Modes), Claims),
    nth1(At, Modes, ground).
