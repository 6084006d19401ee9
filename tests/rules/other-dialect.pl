double(X, Y) :- Y #= 2*X.
digit(X) :- X in 0..9.
