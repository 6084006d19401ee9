:- module(two, [two/0]).
:- use_module(library(logging_pack)).
:- use_module(library(cache_pack)).
:- use_module(one).

two :- debug("~w", [two]), one, with_large_cache(true).
