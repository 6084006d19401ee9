% get/1 gives back a variable that it is not given.
top :- b_setval(k, X), get(Y), both(X, Y), nb_setval(n, f(_)), nb_getval(n, A), nb_getval(n, B), both(A, B).
get(Y) :- b_getval(k, Y).
both(X, Y) :- ( X == Y -> print(same) ; print(apart) ), nl.
