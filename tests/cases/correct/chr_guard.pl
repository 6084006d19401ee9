:- use_module(library(chr)).
:- chr_constraint step/1, next/1.

step(N) ==> succ(N, M) | next(M).
