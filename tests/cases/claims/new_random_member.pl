% Since SWI-Prolog 10, random_member/2 takes a partial list, and r/1 answers twice.
top :- forall(limit(2, r(_)), true).
r(X) :- random_member(X, [a|_]).
