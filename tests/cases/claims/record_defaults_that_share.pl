% Two fields start as one variable.
:- use_module(library(record)).
:- record ends(first=X, last=X).
top :- default_ends(Ends), Ends = ends(a, Last), show(Last).
show(_).
