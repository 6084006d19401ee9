:- module(one, [one/0]).
:- use_module(library(logging_pack)).
:- use_module(library(dcg_progress)).
:- use_module(library(cache_pack), [with_large_cache/1]).

one :- debug("~w", [one]), with_large_cache(true).
