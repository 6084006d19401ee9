% What SWI-Prolog makes of a program:  swipl judge.pl -- Program
%
% The last line has a word for each that holds: `singletons` if loading warns of variables,
% `check` if check/0 warns, and `wrong` if top/0 fails, throws or does not end.

:- module(judge, []).

:- initialization(main, main).

:- dynamic word/1.

% The program is loaded and checked before it is run.
user:term_expansion((:- initialization(top)), []).

user:message_hook(Message, Kind, _) :-
    memberchk(Kind, [warning, error]),
    forall(meaning(Message, Word), assertz(word(Word))).

meaning(Message, check) :- functor(Message, check, _).
meaning(singletons(_, _), singletons).
meaning(compiler_warnings(_, _), singletons).

main([Program]) :-
    set_prolog_flag(stack_limit, 100_000_000),
    load_files(user:Program, []),
    check,
    (   catch(call_with_time_limit(5, succeeds(user:top)), _, fail)
    ->  true
    ;   assertz(word(wrong))
    ),
    findall(Word, word(Word), Words),
    atomic_list_concat([judged|Words], ' ', Line),
    format('~n~w~n', [Line]).

succeeds(Goal) :-
    call_with_inference_limit(Goal, 5_000_000, Result),
    !,
    Result \== inference_limit_exceeded.
