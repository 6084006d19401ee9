% This folder is installed as library(pack).
:- module(main, [go/0]).
:- use_module(library(pack/graphs)).
go :- show_graph([]).
