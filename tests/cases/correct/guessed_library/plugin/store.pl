% library(kvpack) is a pack that is not in the folder. It is not config/kvpack.pl.
:- module(store, [lookup/1]).
:- use_module(library(kvpack)).
lookup(V) :- kv_get(colour, V).
