% Runs top/0 of a program, and records what its predicates do.
%
% An event is Predicate-What. Predicate is Name/Arity, or Module:Name/Arity in a module file, and
% What is one of
%
%     call(Call)   exit(Call, Exit)   failed(Call)   answered_twice(Call)
%
% Call and Exit are Arguments-Constrained: a plain copy of the arguments, and those of their
% variables that had attributes.

:- module(observe, [observe/4]).

:- use_module(library(apply)).
:- use_module(library(prolog_wrap)).

:- dynamic known/1.

% What programs may autoload is loaded now, since a limit must not interrupt that.
:- use_module(library(aggregate), []).
:- use_module(library(dif), []).
:- use_module(library(when), []).
:- use_module(library(yall), []).
:- initialization(preload).
:- initialization(leave_unexpanded(yall)).

% Turning autoloading off loads what the libraries have put off; the question reads the index.
preload :-
    set_prolog_flag(autoload, false),
    set_prolog_flag(autoload, true),
    ignore(predicate_property(user:numlist(_, _, _), autoload(_))).

% These are for the made-up programs alone. The others have room to load them, and some are copies of them.
:- dynamic has_libraries/0.

load_libraries(Inferences) :-
    (   ( has_libraries ; \+ is_made_up(Inferences) )
    ->  true
    ;   assertz(has_libraries),
        forall(member(Library, [ assoc, dicts, heaps, occurs, option, ordsets, pairs, rbtrees,
                                 solution_sequences, sort, strings, terms, time, ugraphs ]),
               use_module(library(Library), [])),
        preload
    ).

% A program is not expanded by a library that it has not loaded itself: its lambdas are called, and
% its clauses with faulty arithmetic are kept.
leave_unexpanded(Library) :-
    forall(( module_property(Library, file(File)),
             clause(system:goal_expansion(_, _), _, Clause),
             clause_property(Clause, file(File)) ),
           erase(Clause)).

%!  observe(+File, +Module, +Limits, -Events) is det.
%
%   Loads File into Module and runs it within limits(Inferences, Depth). Both limits end the run
%   with an exception, because a forced failure would lead it down branches that no real run takes.

observe(File, Module, limits(Inferences, Depth), Events) :-
    load_libraries(Inferences),
    leave_unexpanded(arithmetic),
    % With this on, SWI-Prolog 9.0.4 loses the last goal of `p(A, B) :- A = [x|B], B = g(y)`.
    set_prolog_flag(optimise_unify, false),
    with_output_to(string(_), load_files(Module:File, [silent(true)])),
    abolish_all_tables,
    % With this on, 9 and 10 pass two different variables in `p(_, B) :- q, C = _, r(C, B, C)`.
    ( is_made_up(Inferences) -> set_prolog_flag(last_call_optimisation, false) ; true ),
    % A test driver catches the end of the inferences and goes on, so calls are counted as well.
    set_flag(observed_calls, 0),
    ( current_module(plunit) -> set_flag(most_calls, 20000) ; true ),
    forall(own_predicate(Module, Head), wrap(Module, user, Head, Depth)),
    forall(( own_module(File, Own), own_predicate(Own, Head) ), wrap(Own, Own, Head, Depth)),
    Run = call_with_inference_limit(Module:top, Inferences, _),
    with_output_to(string(_), ignore(catch(in_time(Inferences, Run), _, true))),
    % The one global variable of the made-up programs.
    nb_delete(k),
    set_prolog_flag(occurs_check, false),
    findall(Event, (recorded(event, Event, Reference), erase(Reference)), Events),
    retractall(known(_)).

% One inference can take any time: with the occurs check, on a term that doubles in each call.
in_time(Inferences, Run) :-
    (   is_made_up(Inferences)
    ->  call_with_time_limit(5, Run)
    ;   call(Run)
    ).

is_made_up(Inferences) :- Inferences =< 1000000.

% The modules whose files are in the program's folder, or below it.
own_module(File, Module) :-
    file_directory_name(File, Folder),
    module_property(Module, file(Source)),
    sub_atom(Source, 0, _, _, Folder).

own_predicate(Module, Head) :-
    current_predicate(Name, Module:Head),
    \+ predicate_property(Module:Head, imported_from(_)),
    \+ predicate_property(Module:Head, foreign),
    \+ generated(Name).

generated(Name) :- sub_atom(Name, 0, _, _, $).
generated(Name) :- sub_atom(Name, 0, _, _, '__aux').
generated(Name) :- sub_atom(Name, _, _, 0, ' tabled').
generated(Name) :- sub_atom(Name, 0, _, _, 'unit ').

wrap(Module, KnownAs, Head, Depth) :-
    Head =.. [Name|Arguments],
    length(Arguments, Arity),
    ( KnownAs == user -> Predicate = Name/Arity ; Predicate = KnownAs:Name/Arity ),
    term_to_atom(Module:Name/Arity, Counter),
    (   predicate_property(Module:Head, meta_predicate(Declaration))
    ->  Declaration =.. [_|Specifiers],
        Prepare = ( context_module(Caller),
                    observe:maplist(qualified(Caller), Specifiers, Arguments, Seen) ),
        Call = @(Wrapped, Caller)
    ;   Prepare = (Seen = Arguments),
        Call = Wrapped
    ),
    wrap_predicate(Module:Head, observe, Wrapped,
                   ( Prepare, observe:wrapper(Predicate, Counter, Depth, Seen, Call) )).

% A wrapper runs before meta-arguments get their module; patterns describe what clauses receive.
qualified(Module, Specifier, Argument, Seen) :-
    (   ( integer(Specifier) ; memberchk(Specifier, [:, ^, //]) )
    ->  strip_module(Module:Argument, Owner, Plain),
        Seen = Owner:Plain
    ;   Seen = Argument
    ).

wrapper(Predicate, Counter, Depth, Arguments, Wrapped) :-
    prolog_current_frame(Frame),
    prolog_frame_attribute(Frame, level, Level),
    flag(observed_calls, Calls, Calls+1),
    (   ( Level > Depth ; get_flag(most_calls, Most), Most > 0, Calls > Most )
    ->  throw(error(resource_error(depth), _))
    ;   sampled(Counter)
    ->  watch(Predicate, Arguments, Wrapped)
    ;   call(Wrapped)
    ).

% Each of a predicate's first 500 calls, and then ever fewer, so that long runs stay affordable.
sampled(Counter) :-
    get_flag(Counter, Calls),
    Next is Calls+1,
    set_flag(Counter, Next),
    Calls mod (1 + Calls//500)^2 =:= 0.

% The soft cut sees a failure without leaving a choice point that the predicate did not leave.
watch(Predicate, Arguments, Wrapped) :-
    snapshot(Arguments, Call),
    note(Predicate-call(Call)),
    Answers = answers(0),
    (   call(Wrapped)
    *-> note_answer(Answers, Predicate, Call, Arguments)
    ;   note_count(Predicate-failed(Call)),
        fail
    ).

% A generator may answer thousands of times; the first fifty are kept.
note_answer(Answers, Predicate, Call, Arguments) :-
    arg(1, Answers, Earlier),
    Count is Earlier+1,
    nb_setarg(1, Answers, Count),
    (   Count =< 50
    ->  snapshot(Arguments, Exit),
        note(Predicate-exit(Call, Exit))
    ;   true
    ),
    (   Count =:= 2
    ->  note_count(Predicate-answered_twice(Call))
    ;   true
    ).

% While a table is being filled, a goal that is suspended seems to fail, and may be resumed twice.
note_count(Event) :-
    (   '$tbl_scc'(_)
    ->  true
    ;   note(Event)
    ).

snapshot(Arguments, Snapshot) :-
    term_variables(Arguments, Variables),
    include(attvar, Variables, Constrained),
    copy_term_nat(Arguments-Constrained, Snapshot).

note(Event) :-
    fingerprint(Event, Hash),
    (   known(Hash)
    ->  true
    ;   assertz(known(Hash)),
        recordz(event, Event)
    ).

% A cyclic term has no hash, but its serialised form has.
fingerprint(Term, Hash) :-
    (   acyclic_term(Term)
    ->  variant_sha1(Term, Hash)
    ;   fast_term_serialized(Term, Bytes),
        variant_sha1(Bytes, Hash)
    ).
