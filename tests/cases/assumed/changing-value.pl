top :- side(random(6), _).
side(X, high) :- X > 2.
side(X, low) :- X =< 2.
