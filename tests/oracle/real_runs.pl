% Holds analyses against real runs. Each file on the command line holds one term:
%
%     program(File, Limits, [analysis(Options, [Predicate-Patterns, ...]), ...])
%
% A pattern is pattern(Call, Successes, Determinism), where the call and each success is a list of
% claims. For each file it prints a line `fault`, with tabs between the fields, for the first fault
% of each analysis; for `signatures`, a line `shown` for each thing that the run shows, and whether
% it is proved; and then a line `checked`, with the number of distinct calls and exits.

:- module(real_runs, [main/0]).

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(readutil)).
:- use_module(claims).
:- use_module(observe).
:- use_module(shown).

% Random programs are full of singleton variables and tests that cannot succeed.
:- multifile user:message_hook/3.
user:message_hook(_, warning, _).

main :-
    current_prolog_flag(argv, Jobs),
    forall(member(Job, Jobs), check_job(Job)).

check_job(Job) :-
    read_file_to_terms(Job, [program(File, Limits, Analyses)], [encoding(utf8)]),
    atom_concat('program in ', Job, Module),
    observe(File, Module, Limits, Events),
    forall(member(Analysis, Analyses), check_analysis(Job, Events, Analysis)),
    forall(( member(analysis(Options, Predicates), Analyses),
             sub_atom(Options, 0, _, _, signatures),
             shown(Events, Predicates, Measure, What, Proof) ),
           format('shown\t~w\t~w\t~q~n', [Measure, Proof, What])),
    aggregate_all(count, member(_-call(_), Events), Calls),
    aggregate_all(count, member(_-exit(_, _), Events), Exits),
    format('checked\t~w\t~d\t~d~n', [Job, Calls, Exits]),
    flush_output.

check_analysis(Job, Events, analysis(Options, Predicates)) :-
    (   member(Predicate-Event, Events),
        ( memberchk(Predicate-Patterns, Predicates) -> true ; Patterns = [] ),
        fault(Event, Patterns, Fault)
    ->  numbervars(Event-Fault, 0, _),
        Style = [quoted(true), numbervars(true), cycles(true), max_depth(30)],
        format('fault\t~w\t~w: ~q: ~W: ~W~n', [Job, Options, Predicate, Event, Style, Fault, Style])
    ;   true
    ).

fault(call(Call), Patterns, no_pattern_covers_the_call) :-
    \+ covering(Call, Patterns, _).
fault(exit(Call, Exit), Patterns, no_success_covers_the_exit(Pattern)) :-
    covering(Call, Patterns, Pattern),
    Pattern = pattern(_, Successes, _),
    \+ ( member(Success, Successes), covers(Success, Exit) ).
fault(Event, Patterns, wrong_number_of_solutions(Determinism, Claims)) :-
    refutes(Event, Call, Determinisms),
    member(pattern(Claims, _, Determinism), Patterns),
    memberchk(Determinism, Determinisms),
    covers(Claims, Call).

refutes(exit(Call, _), Call, [failure]).
refutes(failed(Call), Call, [det, multi]).
refutes(answered_twice(Call), Call, [det, semidet]).

covering(Call, Patterns, Pattern) :-
    member(Pattern, Patterns),
    Pattern = pattern(Claims, _, _),
    covers(Claims, Call).

covers(Claims, Snapshot) :-
    forall(member(Claim, Claims), holds(Snapshot, Claim)).
