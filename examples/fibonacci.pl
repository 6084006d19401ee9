% Fibonacci numbers, by the definition and by iteration.

:- initialization(top).

top :-
    fib(13, Slow),
    fib_from(13, 0, 1, Fast),
    Slow =:= Fast.

fib(N, N) :-
    N < 2.
fib(N, F) :-
    N >= 2,
    N1 is N-1,
    N2 is N-2,
    fib(N1, F1),
    fib(N2, F2),
    F is F1+F2.

fib_from(N, F, _, F) :-
    N =< 0.
fib_from(N, Current, Next, F) :-
    N > 0,
    Left is N-1,
    Sum is Current+Next,
    fib_from(Left, Next, Sum, F).
