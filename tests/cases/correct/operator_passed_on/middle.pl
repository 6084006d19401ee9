:- module(middle, []).
:- reexport(front).
