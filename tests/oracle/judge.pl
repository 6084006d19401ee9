% What SWI-Prolog makes of a program:  swipl judge.pl -- Program [run]
%
% The last line has a word for each that holds: `loading` if loading warns or complains,
% `check` if check/0 warns, and with `run`, `wrong` if top/0 fails, throws or does not end.

:- module(judge, []).

:- initialization(main, main).

:- dynamic program/1, word/1.

% The program is loaded and checked before it is run.
user:term_expansion((:- initialization(top)), []).

user:message_hook(Message, Kind, _) :-
    memberchk(Kind, [warning, error]),
    forall(meaning(Message, Word), assertz(word(Word))).

meaning(Message, check) :- functor(Message, check, _).
meaning(_, loading) :- prolog_load_context(source, File), program(File).

main([Program|Run]) :-
    absolute_file_name(Program, File),
    assertz(program(File)),
    set_prolog_flag(stack_limit, 100_000_000),
    load_files(user:Program, []),
    check,
    (   Run == []
    ->  true
    ;   catch(call_with_time_limit(5, succeeds(user:top)), _, fail)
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
