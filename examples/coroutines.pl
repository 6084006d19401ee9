% Goals that wait for their data: a pipeline over a stream, and a map coloured under dif/2.

:- initialization(top).

top :-
    running_total(Squares, 0, Total),
    squares(Numbers, Squares),
    produce(1, 5, Numbers),
    Total == 55,
    sum_when_known(A, B, Sum),
    A = 1,
    B = 2,
    Sum == 3,
    colouring(_).

produce(N, Limit, []) :-
    N > Limit.
produce(N, Limit, [N|Ns]) :-
    N =< Limit,
    Next is N+1,
    produce(Next, Limit, Ns).

squares(Numbers, Squares) :-
    freeze(Numbers, square_next(Numbers, Squares)).

square_next([], []).
square_next([N|Ns], [Square|Squares]) :-
    freeze(N, Square is N*N),
    squares(Ns, Squares).

running_total(Stream, Before, Total) :-
    freeze(Stream, add_next(Stream, Before, Total)).

add_next([], Total, Total).
add_next([N|Ns], Before, Total) :-
    sum_when_known(N, Before, After),
    running_total(Ns, After, Total).

sum_when_known(X, Y, Sum) :-
    when(ground(X-Y), Sum is X+Y).

colouring([North, East, South]) :-
    dif(North, East),
    dif(East, South),
    dif(North, South),
    colour(North),
    colour(East),
    colour(South).

colour(red).
colour(green).
colour(blue).
