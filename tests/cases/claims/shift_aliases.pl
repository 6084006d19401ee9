% The handler gives X and Y the same variable.
top :- run(body, _State).
body :- shift(get(X)), shift(get(Y)), both(X, Y).
run(G, S) :- reset(G, Ball, K), ( K == 0 -> true ; Ball = get(S), run(K, S) ).
both(X, Y) :- ( X == Y -> print(same) ; print(apart) ), nl.
