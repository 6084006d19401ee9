% Runs the goals of calls.txt from a number on, and adds what they do to events.txt. It is ISO Prolog.

:- dynamic(count/2).

run_calls(First) :-
    open('calls.txt', read, In),
    open('events.txt', append, Out),
    repeat,
    read(In, Goal),
    next(goal, Number),
    (   Goal == end_of_file
    ->  close(Out),
        halt
    ;   Number >= First,
        event(Out, started(Number)),
        once(run(Goal, Number, Out)),
        fail
    ).

run(Goal, Number, Out) :-
    Goal =.. [_|Arguments],
    retractall(count(answer, _)),
    catch(Goal, _, Threw = true),
    (   Threw == true
    ->  event(Out, ended(Number, error))
    ;   is_within(Arguments, 2000)
    ->  event(Out, answer(Number, Arguments)),
        next(answer, 2)
    ;   true
    ).
run(_, Number, Out) :-
    event(Out, ended(Number, exhausted)).

% It ends at some depth. Scryer 0.10's acyclic_term/1 destroys the strings in its argument.
is_within(Term, Depth) :-
    (   compound(Term)
    ->  Depth > 0,
        Below is Depth-1,
        Term =.. [_|Arguments],
        are_within(Arguments, Below)
    ;   true
    ).

are_within([], _).
are_within([Term|Terms], Depth) :-
    is_within(Term, Depth),
    are_within(Terms, Depth).

next(Key, Number) :-
    ( retract(count(Key, Old)) -> true ; Old = 0 ),
    New is Old+1,
    assertz(count(Key, New)),
    Number = Old.

event(Out, Event) :-
    term(Event, Out),
    write(Out, '.'),
    nl(Out),
    flush_output(Out).

% Systems differ in how they write lists and operators.
term(Term, Out) :-
    (   var(Term)
    ->  write(Out, Term)
    ;   Term = [Head|Tail]
    ->  write(Out, '['), term(Head, Out), write(Out, '|'), term(Tail, Out), write(Out, ']')
    ;   Term =.. [Name, First|Others]
    ->  writeq(Out, Name), write(Out, '('), term(First, Out), arguments(Others, Out)
    ;   write(Out, '('), writeq(Out, Term), write(Out, ')')
    ).

arguments([], Out) :-
    write(Out, ')').
arguments([Term|Terms], Out) :-
    write(Out, ','),
    term(Term, Out),
    arguments(Terms, Out).
