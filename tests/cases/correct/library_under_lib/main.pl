% Of two files that end in shop/util, the one under lib is the library.
:- module(main, [go/1]).
:- use_module(library(shop/util)).
go(X) :- twice(2, X).
