% This program calls the library's distinct/2, and gets word/1 from a file of data.
pair(a, 1).
next(M) :- distinct(K, pair(K, N)), M is N + 1.
show :- word(W), print(W).
