% Merge sort, which deals the list into two halves.

:- initialization(top).

top :-
    merge_sort([27, 18, 28, 1, 82, 84, 59, 0, 45, 23, 53, 60, 2, 87, 47, 13], Sorted),
    Sorted = [0, 1, 2|_].

merge_sort([], []).
merge_sort([X], [X]).
merge_sort([X, Y|Rest], Sorted) :-
    deal([X, Y|Rest], Left, Right),
    merge_sort(Left, SortedLeft),
    merge_sort(Right, SortedRight),
    merge_runs(SortedLeft, SortedRight, Sorted).

% The two hands change places at each card.
deal([], [], []).
deal([X|Xs], [X|Left], Right) :-
    deal(Xs, Right, Left).

merge_runs([], Ys, Ys).
merge_runs([X|Xs], [], [X|Xs]).
merge_runs([X|Xs], [Y|Ys], [X|Zs]) :-
    X =< Y,
    merge_runs(Xs, [Y|Ys], Zs).
merge_runs([X|Xs], [Y|Ys], [Y|Zs]) :-
    X > Y,
    merge_runs([X|Xs], Ys, Zs).
