% Quicksort, with the first element as the pivot.

:- initialization(top).

top :-
    qsort([31, 4, 15, 92, 65, 35, 8, 97, 9, 32, 38, 46, 26, 43, 3, 83, 27, 95], Sorted),
    ordered(Sorted).

qsort([], []).
qsort([Pivot|Xs], Sorted) :-
    partition(Xs, Pivot, Small, Large),
    qsort(Small, Front),
    qsort(Large, Back),
    concatenate(Front, [Pivot|Back], Sorted).

% The elements up to the pivot, and those above it.
partition([], _, [], []).
partition([X|Xs], Pivot, [X|Small], Large) :-
    X =< Pivot,
    partition(Xs, Pivot, Small, Large).
partition([X|Xs], Pivot, Small, [X|Large]) :-
    X > Pivot,
    partition(Xs, Pivot, Small, Large).

concatenate([], Ys, Ys).
concatenate([X|Xs], Ys, [X|Zs]) :-
    concatenate(Xs, Ys, Zs).

ordered([]).
ordered([_]).
ordered([X, Y|Rest]) :-
    X =< Y,
    ordered([Y|Rest]).
