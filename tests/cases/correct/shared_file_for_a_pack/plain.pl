:- module(plain, [label/2]).
:- include(drawing).
