% Sample calls, and a guarded way to make them, for checking descriptions of built-ins.

:- module(samples, [sample_calls/3, portable_call/2, outcome/4, is_kind/2, quietly/1]).

:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module(library(solution_sequences)).

%!  pool(-Terms) is det.
%
%   Arguments to try. They share variables, so that calls come with aliasing.

pool([ X, Y, _, 0, 1, 2, -1, 97, 1.0, 1.5, 1r3, a, b, abc, '', '1', 'f(X)', [], <, @<, @>=, utf8,
       inf, end_of_file, bof, a/b, f, [f], digit(_),
       to_lower(Y), integer, sample_in, sample_out, "", "a", "abc", "1", "~w", "~@",
       [97], [97, 98, 99], [49], [a], [a, b, c], ['1'], [2, 1, 2], [1.5], ["a"], [fail], [X],
       [X, Y], [Y, Y], [f, X], [f(X), a], [a|X], [97|Y], [a|b], [[a], [X]], [b-X, a-Y], [a-1, a-2],
       [a(X)], f(X), f(X, Y), f(a), a(Y), f(), a-X, 1+2, 1+X, m:X, '$VAR'(1), '..'(1, 3),
       t, atom(X), codes(X, Y), _{a:X}, t{a:1, b:2}, Assoc, Loop, Ring
     ]) :-
    list_to_assoc([a-X, b-2], Assoc),
    Loop = f(Loop),
    Ring = [a|Ring].

%!  sample_calls(+Module:Name, +Kinds, -Arguments) is nondet.
%
%   Every choice for up to two arguments. Beyond that, random choices that lean to Kinds. Each is
%   followed by variations on its answer, since few blind guesses succeed with outputs bound. Many
%   built-ins take 1.0 for 1, so each integer is tried as a float too.

sample_calls(Predicate, Kinds, Arguments) :-
    pool(All),
    exclude(chokes_on(Predicate), All, Pool),
    first_guess(Kinds, Pool, Guess),
    (   Arguments = Guess
    ;   outcome(Predicate, Guess, 1, answers([Found], _)),
        copy_term_nat(Found, Answer),
        (   between(1, 3, _),
            maplist(varied(Pool), Answer, Arguments)
        ;   select(Integer, Answer, Float, Arguments),
            integer(Integer),
            abs(Integer) < 1000,
            Float is float(Integer)
        )
    ).

%!  portable_call(+Kinds, -Arguments) is nondet.
%
%   A few hundred choices, of the terms that ISO Prolog has.

portable_call(Kinds, Arguments) :-
    pool(All),
    include(is_portable, All, Pool),
    maplist(of_kind(Pool), Kinds, Suitable),
    distinct(Arguments, ( between(1, 400, _), maplist(guessed(Pool), Suitable, Arguments) )).

is_portable(Term) :-
    acyclic_term(Term),
    \+ ( sub_term(Part, Term),
         ( string(Part) ; is_dict(Part) ; Part == 1r3 ; Part == f() ; Part == '$VAR'(1) ) ).

% It loops in C, where no inference limit stops it.
chokes_on(_:write_length, Term) :- cyclic_term(Term).
% The numbers of that build are not GMP's, and some of its built-ins read 1r3 as 0.
chokes_on(_, Term) :- Term == 1r3, current_prolog_flag(emscripten, true).

% WebAssembly is several times slower, so it gets fewer calls.
guesses([_, _|_], 200) :- current_prolog_flag(emscripten, true), !.
guesses([_, _, _|_], 3000).

first_guess(Kinds, Pool, Arguments) :-
    (   guesses(Kinds, Count)
    ->  maplist(of_kind(Pool), Kinds, Suitable),
        between(1, Count, _),
        maplist(guessed(Pool), Suitable, Arguments)
    ;   same_length(Kinds, Arguments),
        maplist(among(Pool), Arguments)
    ).

among(Pool, Term) :-
    member(Term, Pool).

of_kind(Pool, Kind, Terms) :-
    include(is_kind(Kind), Pool, Terms).

guessed(Pool, Suitable, Term) :-
    random_member(Source, [[_], [_], Suitable, Suitable, Suitable, Pool]),
    random_member(Term, Source).

varied(Pool, Term, Variation) :-
    (   maybe(0.5)
    ->  Variation = Term
    ;   maybe(0.3)
    ->  findall(Other, respelled(Term, Other), Others),
        random_member(Variation, [_|Others])
    ;   maybe(0.7)
    ->  true
    ;   random_member(Variation, Pool)
    ).

respelled(Term, Other) :-
    ground(Term),
    acyclic_term(Term),
    catch(format(string(Text), '~s', [Term]), _, (atomic(Term), term_string(Term, Text))),
    (   Other = Text
    ;   atom_string(Other, Text)
    ;   string_codes(Text, Other)
    ;   string_chars(Text, Other)
    ;   number_string(Other, Text)
    ).

%!  outcome(+Module:Name, +Arguments, +Most, -Outcome) is det.
%
%   Outcome is answers(Answers, End): copies of Arguments at each of up to Most solutions, and
%   whether the search then was `exhausted`, `cut_short` or ended in an `error`.

outcome(Module:Name, Arguments, Most, answers(Answers, End)) :-
    seek(sample_in, 0, bof, _),
    duplicate_term(Arguments, Own),
    Goal =.. [Name|Own],
    findall(Event, limit(Most, event(Module:Goal, Own, Event)), Events),
    convlist(answer, Events, Answers),
    (   last(Events, end(Last))
    ->  End = Last
    ;   End = cut_short
    ).

answer(answer(Answer), Answer).

event(Goal, Arguments, Event) :-
    catch(call_with_inference_limit(Goal, 3000, Result), _, Result = error),
    (   Result == error
    ->  !, Event = end(error)
    ;   Result == inference_limit_exceeded
    ->  !, Event = end(cut_short)
    ;   Event = answer(Arguments)
    ).
event(_, _, end(exhausted)).

%!  is_kind(+Kind, @Term) is semidet.

is_kind(any, _).
is_kind(nonvar, Term) :- nonvar(Term).
is_kind(ground, Term) :- ground(Term).
is_kind(evaluable, Term) :- ground(Term).
is_kind(atomic, Term) :- atomic(Term).
is_kind(atom, Term) :- ( atom(Term) -> true ; Term == [] ).
is_kind(integer, Term) :- integer(Term).
is_kind(natural, Term) :- integer(Term), Term >= 0.
is_kind(float, Term) :- float(Term).
is_kind(number, Term) :- number(Term).
is_kind(string, Term) :- string(Term).
is_kind(compound, Term) :- compound(Term).
is_kind(dict, Term) :- is_dict(Term).
is_kind(callable, Term) :- nonvar(Term), \+ number(Term), \+ string(Term).
is_kind(list(Kind), Term) :- is_list(Term), maplist(is_kind(Kind), Term).
is_kind(exactly(Constant), Term) :- Term == Constant.
is_kind(either(Kinds), Term) :- once(( member(Kind, Kinds), is_kind(Kind, Term) )).
is_kind(term(Name, Kinds), Term) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    maplist(is_kind, Kinds, Arguments).

%!  quietly(:Goal) is semidet.
%
%   Runs Goal with sample streams in place of the standard ones; `report` is the real output.
%   What the loaded code may autoload is loaded first, since a limit must not interrupt that.

:- meta_predicate quietly(0).

quietly(Goal) :-
    autoload_all([verbose(false)]),
    set_random(seed(1)),
    current_output(Report),
    set_stream(Report, alias(report)),
    open_string("f(X, Y, X). abc.\n", In),
    set_stream(In, alias(sample_in)),
    set_stream(In, eof_action(eof_code)),
    open_null_stream(Out),
    set_stream(Out, alias(sample_out)),
    set_stream(Out, alias(user_output)),
    set_stream(Out, alias(user_error)),
    set_input(In),
    set_output(Out),
    catch(Goal, Error, format(report, 'the check itself stopped: ~q~n', [Error])).
