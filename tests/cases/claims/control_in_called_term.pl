% call/1 sees an if-then-else, which fails.
top :- ( t(X) -> print(X) ; print(failed) ), nl.
t(X) :- orelse((X = 1 -> fail), X = 2).
orelse(A, B) :- call((A ; B)).
