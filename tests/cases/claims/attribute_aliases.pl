% The attribute is the very variable that was put there.
top :- put_attr(X, a, Y), get_attr(X, a, Z), del_attr(X, a), X = 1, both(Y, Z).
both(X, Y) :- ( X == Y -> print(same) ; print(apart) ), nl.
