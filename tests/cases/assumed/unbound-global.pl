top :- nb_setval(k, _), b_getval(k, X), X = a, b_setval(k, b), atom(X).
