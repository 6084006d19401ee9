% The second clause is indented, but is a clause.
unpadded([0|Digits], Rest) :-
    !,
    unpadded(Digits, Rest).
    unpadded(List, List).
