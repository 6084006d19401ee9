count([], 0).
count([_|Xs], N) :- count(Xs, M), N = M+1.
down(0, stop).
down(N, go) :- N > 0, ( down(N-1, _) -> true ; print(N) ).
sum(0, 0).
sum(A+B, C+D) :- sum(A, C), sum(B, D).
