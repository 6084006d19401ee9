:- module(grid, [width/2]).
:- use_module(library(piecewise)).
:- load_piece(width/2).
