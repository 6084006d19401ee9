% A table keeps a moded argument apart from the key, and its clauses get the two as they were passed.
:- table same(max, _), inside(max, _).
same(X, X).
inside(f(_), Key) :- seen(Key).
seen(_).
top :- same(A, B), seen(A-B), inside(C, [C]).
