% The towers of Hanoi: the list of moves, and their number.

:- initialization(top).

top :-
    hanoi(6, left, right, middle, Moves, []),
    count(Moves, 0, Count),
    Count =:= 63.

hanoi(Discs, _, _, _, Moves, Moves) :-
    Discs =< 0.
hanoi(Discs, From, To, Spare, Moves, Rest) :-
    Discs > 0,
    Above is Discs-1,
    hanoi(Above, From, Spare, To, Moves, [move(From, To)|Later]),
    hanoi(Above, Spare, To, From, Later, Rest).

count([], Count, Count).
count([_|Moves], Before, Count) :-
    After is Before+1,
    count(Moves, After, Count).
