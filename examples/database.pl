% State in the database: a counter, and a memo of the lengths of Collatz sequences.

:- dynamic known_length/2, counter/2.

:- initialization(top).

top :-
    retractall(known_length(_, _)),
    retractall(counter(_, _)),
    measure_up_to(12),
    known_length(9, 19),
    counter(hits, Hits),
    Hits > 0.

measure_up_to(Limit) :-
    between(1, Limit, Start),
    collatz_length(Start, _),
    fail.
measure_up_to(_).

collatz_length(1, Length) :-
    !,
    Length = 0.
collatz_length(N, Length) :-
    known_length(N, Known),
    !,
    count(hits),
    Length = Known.
collatz_length(N, Length) :-
    step(N, Next),
    collatz_length(Next, Rest),
    Length is Rest+1,
    assertz(known_length(N, Length)).

step(N, Next) :-
    (   N mod 2 =:= 0
    ->  Next is N//2
    ;   Next is 3*N + 1
    ).

count(Name) :-
    (   retract(counter(Name, Old))
    ->  New is Old+1
    ;   New = 1
    ),
    asserta(counter(Name, New)).
