:- module(three, [three/0]).
:- use_module(library(logging_pack)).

three :- debug("~w", [three]).
