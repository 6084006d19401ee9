% This folder is itself a library, and library(error) is the error.pl beside this file.
:- module(sizes, [size/1]).
:- use_module(library(error)).
size(N) :- ( integer(N) -> true ; type_error(integer, N, size/1) ).
