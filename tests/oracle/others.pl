% Checks descriptions against a Prolog that is not SWI-Prolog, in two steps around `run_calls.pl`.
% The descriptions are facts, as for `builtins.pl`.
%
%     calls    writes sample calls to calls.txt
%     judge    holds what they did, in events.txt, against the descriptions

:- use_module(faults).
:- use_module(samples).

% A system may stop in the middle of a line, or print what only it can read.
:- multifile user:message_hook/3.
user:message_hook(error(syntax_error(_), _), _, _).

calls :-
    set_random(seed(1)),
    setup_call_cleanup(open('calls.txt', write, Out),
                       forall(sample(Goal), format(Out, '~k.~n', [Goal])),
                       close(Out)).

sample(Goal) :-
    entry(_:Name, Arguments, _, _, Flags),
    length(Arguments, Arity),
    \+ unsafe(Name/Arity),
    \+ memberchk(delays, Flags),
    \+ memberchk(Name, [get, skip]),             % They loop at the end of the input.
    pairs_values(Arguments, Kinds),
    portable_call(Kinds, Call),
    Goal =.. [Name|Call].

judge :-
    read_file_to_terms('calls.txt', Goals, []),
    read_file_to_terms('events.txt', Events, [syntax_errors(dec10)]),
    forall(member(Event, Events), assertz(Event)),
    forall(distinct(Indicator-Fault, judged(Goals, Indicator, Call, Fault)),
           format('~q: ~w in ~q~n', [Indicator, Fault, Call])),
    aggregate_all(count, answer(_, _), Answers),
    ( Answers > 1000 -> true ; format('only ~d answers were seen~n', [Answers]) ).

:- dynamic started/1, answer/2, ended/2.

judged(Goals, Name/Arity, Call, Fault) :-
    nth0(Number, Goals, Goal),
    Goal =.. [Name|Call],
    same_length(Call, Arguments),
    length(Call, Arity),
    once(entry(_:Name, Arguments, Flows, Modes, Flags)),
    findall(Answer, answer(Number, Answer), Answers),
    ( ended(Number, End) -> true ; End = cut_short ),
    fault(description(Arguments, Flows, Modes, Flags), Call, answers(Answers, End), Fault).
