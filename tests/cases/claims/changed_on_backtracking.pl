% The second branch sees what the first has put there.
top :- start(S), ( nb_setarg(1, S, found), fail ; best(S, B), show(B) ).
start(best(0)).
best(best(B), B).
show(X) :- print(X), nl.
