% Takeuchi's function: deep recursion on small integers.

:- initialization(top).

top :-
    tak(9, 6, 3, Result),
    Result > 0.

tak(X, Y, Z, Z) :-
    Y >= X.
tak(X, Y, Z, Result) :-
    Y < X,
    lowered(X, Y, Z, A),
    lowered(Y, Z, X, B),
    lowered(Z, X, Y, C),
    tak(A, B, C, Result).

% The function, with its first argument one less.
lowered(X, Y, Z, Result) :-
    Less is X-1,
    tak(Less, Y, Z, Result).
