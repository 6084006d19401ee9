% This has Scryer's primitives and Trealla's foreign interface.
:- module(other_prolog_builtin, [die/1, root/2]).
:- use_foreign_module('libm.so', [cbrt([double], double)]).
die(N) :- '$random_integer'(1, 7, N).
root(X, Y) :- cbrt(X, Y).
