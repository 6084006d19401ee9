% A global variable keeps its constraints.
top :- keep, nb_getval(kept, Y), try(Y).
keep :- freeze(X, fail), nb_setval(kept, X).
try(Y) :- ( default(Y) -> print(Y) ; print(failed) ), nl.
default(X) :- ( var(X) -> X = b ; true ).
