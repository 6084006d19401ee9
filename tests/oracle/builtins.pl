% Calls built-ins with sample arguments, and prints a line for each way in which one departs from
% its description. The descriptions are facts, loaded beside this file:
%
%     entry(Module:Name, [Role-Kind, ...], Flows, [Conditions-Determinism-Results, ...], Flags)

:- use_module(faults).
:- use_module(samples).

% The system need not have all that is described.
:- dynamic may_lack/0.

main :-
    forall(( entry(Module:Name, Arguments, _, _, _), length(Arguments, Arity) ),
           ignore(defines(Module, Name, Arity))),
    quietly(forall(entry(Predicate, Arguments, Flows, Modes, Flags),
                   check(Predicate, description(Arguments, Flows, Modes, Flags)))).

check(Module:Name, Description) :-
    Description = description(Arguments, _, _, _),
    length(Arguments, Arity),
    (   \+ defines(Module, Name, Arity)
    ->  ( may_lack -> true ; format(report, '~q: is not defined there~n', [Module:Name/Arity]) )
    ;   unsafe(Name/Arity)
    ->  true
    ;   home(Module, Home),
        forall(distinct(Fault, sampled_fault(Home:Name, Description, Call, Fault)),
               format(report, '~q: ~w in ~W~n',
                      [Module:Name/Arity, Fault, Call, [quoted(true), cycles(true)]]))
    ).

% Built-ins are called from a module of their own, since some change the caller's database.
home(system, scratch) :- !.
home(Module, Module).

defines(system, Name, Arity) :-
    !,
    functor(Head, Name, Arity),
    predicate_property(system:Head, built_in).
defines(Module, Name, Arity) :-
    (   member(Module-Path, [ clpfd-clpfd, dcg_basics-'dcg/basics', json-'http/json', json-json,
                                 dcg_high_order-'dcg/high_order', rdf_db-'semweb/rdf_db'
                               ]),
        exists_source(library(Path))
    ->  use_module(library(Path), [])
    ;   '$find_library'(Module, Name, Arity, Module, File)
    ->  use_module(File, [])
    ),
    module_property(Module, exports(Exports)),
    (   memberchk(Name/Arity, Exports)
    ->  true
    ;   functor(Head, Name, Arity),
        predicate_property(Module:Head, foreign)
    ).

sampled_fault(Predicate, Description, Call, Fault) :-
    Description = description(Arguments, _, _, _),
    pairs_values(Arguments, Kinds),
    sample_calls(Predicate, Kinds, Call),
    outcome(Predicate, Call, 3, Outcome),
    fault(Description, Call, Outcome, Fault).
