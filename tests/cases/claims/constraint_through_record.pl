% A record keeps its constraints.
top :- keep, recorded(kept, Y), try(Y).
keep :- dif(X, b), recordz(kept, X).
try(Y) :- ( default(Y) -> print(Y) ; print(failed) ), nl.
default(X) :- ( var(X) -> X = b ; true ).
