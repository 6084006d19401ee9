% PceDraw's directives stand for those of a class.
:- module(xpce_shape, []).
:- use_module(library(pce)).
:- use_module(library(pcedraw)).
:- draw_begin_shape(tile, box, "A tile", []).
widen(Tile) :-> send(Tile, width, 10).
:- draw_end_shape.
