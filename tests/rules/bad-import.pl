:- use_module(library(listz)).
:- use_module(library(pairs), [pairs_key/2]).
:- use_module(library(some_pack)).
