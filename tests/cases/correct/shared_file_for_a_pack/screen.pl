:- module(screen, [draw/1]).
:- use_module(library(canvas_pack)).
:- include(drawing).
