% The two calls of label/2 differ only below the depth to which their types are shown.
% They are one row, whose exit has both `a` and `b`.
top :- one(A), label(A, _), other(B), label(B, _), kind(1r3, _), kind(1, _).

one(Term) :- record(a, Term).
other(Term) :- record(b, Term).

record(Label, record(L, L, L, L, L, L, L, L, label(Label))) :-
    L = field(a_name_that_takes_up_much_of_the_room_in_a_line).

label(Record, Label) :- arg(9, Record, label(Label)).

kind(Number, Kind) :- ( integer(Number) -> Kind = whole ; Kind = fraction ).
