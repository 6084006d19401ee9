% Reversal in quadratic time, of a list of numbers and of a list of variables.

:- initialization(top).

top :-
    countdown(20, Numbers),
    naive_reverse(Numbers, [1, 2|_]),
    palindrome([a, _, c, b, _]).

countdown(0, []).
countdown(N, [N|Ns]) :-
    N > 0,
    Next is N-1,
    countdown(Next, Ns).

palindrome(Xs) :-
    naive_reverse(Xs, Xs).

naive_reverse([], []).
naive_reverse([X|Xs], Reversed) :-
    naive_reverse(Xs, Front),
    concatenate(Front, [X], Reversed).

concatenate([], Ys, Ys).
concatenate([X|Xs], Ys, [X|Zs]) :-
    concatenate(Xs, Ys, Zs).
