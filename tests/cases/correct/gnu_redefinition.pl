% The clause for for/3 is refused, and the built-in runs.
top :- for(X, 1, 1), Y is X+1, write(Y).
for(a, _, _).
