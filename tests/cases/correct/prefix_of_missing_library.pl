% The library declares `!` as a prefix operator.
:- use_module(library(some_bridge)).

main :- !plot(1), !show.
