% Places queens on a board, a column at a time, so that none attacks another.

:- initialization(top).

top :-
    queens(6, _).

queens(Size, Queens) :-
    rows(1, Size, Rows),
    place(Rows, [], Queens).

rows(Low, High, []) :-
    Low > High.
rows(Low, High, [Low|Rows]) :-
    Low =< High,
    Next is Low+1,
    rows(Next, High, Rows).

place([], Queens, Queens).
place([Row|Rows], Placed, Queens) :-
    pick(Queen, [Row|Rows], Left),
    safe(Placed, Queen, 1),
    place(Left, [Queen|Placed], Queens).

pick(X, [X|Xs], Xs).
pick(X, [Y|Xs], [Y|Ys]) :-
    pick(X, Xs, Ys).

% No queen so far is on a diagonal of the new one.
safe([], _, _).
safe([Other|Others], Queen, Distance) :-
    abs(Other-Queen) =\= Distance,
    Further is Distance+1,
    safe(Others, Queen, Further).
