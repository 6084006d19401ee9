% aggregate_all/3 may not be loaded when the clause is read. Then D.K is evaluated before it.
top :- findall(N, positives(_{a:1, b:2}, N), L), print(L), nl.
positives(D, N) :- aggregate_all(count, D.K > 0, N), key(K).
key(K) :- print(K), nl.
