% The ways in which the outcome of a call can depart from a description.

:- module(faults, [fault/4, unsafe/1]).

:- use_module(samples).

%!  fault(+Description, +Call, +Outcome, -Fault) is nondet.

fault(description(_, _, _, Flags), _, answers([_|_], _), succeeds) :-
    memberchk(never, Flags).
fault(description(Arguments, _, _, _), Call, Outcome, Fault) :-
    nth1(At, Arguments, Role-Kind),
    nth1(At, Call, Term),
    role_fault(Role, Kind, Term, Outcome, What),
    Fault =.. [What, At].
fault(description(Arguments, _, _, Flags), Call, Outcome, no_error_for(At)) :-
    member(checks(At), Flags),
    nth1(At, Arguments, output-Kind),
    nth1(At, Call, Term),
    ground(Term),
    role_fault(input, Kind, Term, Outcome, _).
fault(description(_, _, Modes, _), Call, Outcome, not(Conditions-Determinism)) :-
    member(Conditions-Determinism-_, Modes),
    breaks(Outcome, Determinism),
    forall(nth1(At, Conditions, Condition), meets(Condition, At, Call)).
fault(Description, Call, answers(Answers, _), Fault) :-
    member(Answer, Answers),
    answer_fault(Description, Call, Answer, Fault).

role_fault(input, Kind, Term, answers(Answers, End), no_error_for) :-
    ( var(Term) -> true ; \+ is_kind(Kind, Term) ),
    ( Answers = [_|_] -> true ; End == exhausted ).
role_fault(inspected, Kind, Term, answers([_|_], _), accepts) :-
    \+ is_kind(Kind, Term).

breaks(answers([_, _|_], _), Determinism) :-
    memberchk(Determinism, [det, semidet]).
breaks(answers([], exhausted), Determinism) :-
    memberchk(Determinism, [det, multi]).
breaks(answers([_|_], _), failure).

meets(free, At, Call) :-
    nth1(At, Call, Term, Others),
    var(Term),
    \+ share(Term, Others).
meets(is(Kind), At, Call) :-
    nth1(At, Call, Term),
    is_kind(Kind, Term).

answer_fault(description(Arguments, _, _, _), _, Answer, kind_of(At)) :-
    nth1(At, Arguments, _-Kind),
    nth1(At, Answer, Term),
    \+ is_kind(Kind, Term).
answer_fault(description(_, _, Modes, _), Call, Answer, gives(At)) :-
    member(Conditions-_-Results, Modes),
    nth1(At, Results, Result),
    nth1(At, Answer, Term),
    \+ ( Result = is(Kind) -> is_kind(Kind, Term) ; var(Term) ),
    forall(nth1(Other, Conditions, Condition), meets(Condition, Other, Call)).
answer_fault(description(_, _, _, Flags), _, Answer, delays) :-
    forall(member(Flag, Flags), Flag = checks(_)),
    term_attvars(Answer, [_|_]).
answer_fault(description(_, Flows, _, _), Call, Answer, not(Flow)) :-
    member(Flow, Flows),
    \+ flow_holds(Flow, Call, Answer).
answer_fault(description(Arguments, Flows, _, Flags), Call, Answer, Fault) :-
    \+ memberchk(unfollowed, Flags),
    maplist(in_group(Arguments, Flows, Call), [flow, output, fixed], Before),
    maplist(in_group(Arguments, Flows, Answer), [flow, output, fixed], After),
    group_fault(Before, After, Fault).

% Arguments are bound by a flow, or as outputs, or not at all; no variable crosses between these.
group_fault([Flow, Output, Fixed], [_, _, Fixed1], binds_an_input) :-
    \+ share(Fixed, Flow-Output),
    copy_term_nat(Fixed1, Plain),
    Fixed \=@= Plain.
group_fault(Before, After, aliases_without_a_flow) :-
    nth1(At, Before, Group, Others),
    nth1(At, After, Group1, Others1),
    \+ share(Group, Others),
    share(Group1, Others1).

in_group(Arguments, Flows, Terms, Group, Members) :-
    findall(At, (nth1(At, Arguments, Role-_), group(At, Role, Flows, Group)), Positions),
    maplist(argument(Terms), Positions, Members).

group(At, Role, Flows, Group) :-
    (   (   member(Flow, [same(At, _), same(_, At), part(At, _), copy(_, At)]),
            memberchk(Flow, Flows)
        ;   member(part(_, Wholes), Flows),
            memberchk(At, Wholes)
        )
    ->  Group = flow
    ;   Role == output
    ->  Group = output
    ;   Group = fixed
    ).

flow_holds(same(A, B), _, Answer) :-
    maplist(argument(Answer), [A, B], [Left, Right]),
    variables_among(Left, Right),
    variables_among(Right, Left).
flow_holds(within(A, Bs), _, Answer) :-
    maplist(argument(Answer), [A|Bs], [Part|Wholes]),
    variables_among(Part, Wholes).
flow_holds(part(A, Bs), Call, Answer) :-
    flow_holds(within(A, Bs), Call, Answer),
    (   Bs = [B],
        meets(free, A, Call),
        nth1(B, Call, Before, Others),
        \+ share(Before, Others)
    ->  argument(Answer, B, Whole),
        Before =@= Whole
    ;   true
    ).
flow_holds(elements(A, B), _, Answer) :-
    maplist(argument(Answer), [A, B], [From, To]),
    forall((is_list(From), member(X, To)), (member(Y, From), X == Y)).
flow_holds(copy(A, B), Call, Answer) :-
    maplist(argument(Answer), [A, B], [From, To]),
    (   meets(free, B, Call)
    ->  From =@= To
    ;   argument(Call, A, Before),
        subsumes_term(Before, To)
    ).

argument(Terms, At, Term) :-
    nth1(At, Terms, Term).

variables_among(Part, Whole) :-
    term_variables(Whole, Some),
    term_variables(Whole-Part, All),
    Some == All.

share(Left, Right) :-
    term_variables(Left, Xs),
    term_variables(Right, Ys),
    member(X, Xs),
    member(Y, Ys),
    X == Y,
    !.

%!  unsafe(+Indicator) is semidet.
%
%   These are never called: only their existence is checked.

unsafe(Name/Arity) :-
    skipped(_Why, Names),
    ( memberchk(Name, Names) ; memberchk(Name/Arity, Names) ),
    !.

skipped('ends or suspends the process',
        [halt, abort, stop, sleep, trace, notrace, get_single_char]).
skipped('crashes on arguments that it does not check', [json_write_indent, json_write_string]).
skipped('damages the heap of SWI-Prolog 9.0.4 if its argument is bound', [new_memory_file]).
skipped('reaches other processes or the environment',
        [shell, getenv, setenv, unsetenv, working_directory, uuid]).
skipped('touches the file system',
        [ open, see, tell, append/1, delete_file, rename_file, make_directory, delete_directory,
          directory_files, consult, ensure_loaded, load_files, exists_source, absolute_file_name,
          exists_file, exists_directory, access_file, same_file, size_file, time_file, read_link,
          expand_file_name, tmp_file, tmp_file_stream, read_file_to_codes, read_file_to_string,
          read_file_to_terms, make_directory_path, copy_file, delete_directory_and_contents
        ]).
skipped('would disturb the streams of this check',
        [ close, seen, told, set_input, set_output, set_stream, set_end_of_stream, prompt,
          open_null_stream, open_string
        ]).
skipped('would change how this check runs',
        [ op, set_prolog_flag, create_prolog_flag, char_conversion, style_check, set_random,
          abolish, dynamic, discontiguous, multifile, garbage_collect_atoms, debug/1, nodebug/1
        ]).
skipped('may wait for ever, or act on another thread',
        [ thread_join, thread_detach, thread_exit, thread_send_message, thread_get_message,
          message_queue_create, message_queue_destroy, mutex_create, mutex_destroy, mutex_lock,
          mutex_trylock, mutex_unlock
        ]).
skipped('needs a delimited goal, and leaves it', [shift, shift_for_copy, call_continuation]).
skipped('takes a raw address',
        [prolog_frame_attribute]).
