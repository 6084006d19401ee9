% The pack is not installed. It exports the operator `...`.
:- module(front, []).
:- reexport(library(ranges)).
