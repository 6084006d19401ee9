% Packs that are not installed define these names, which libraries of SWI-Prolog have too.
:- module(named_like_a_missing_library, [columns/2, gap//0]).
:- use_module(library(transpose)).
:- use_module(library(dcg)).

columns(Rows, Columns) :- transpose(Rows, Columns).

gap --> blanks.
