:- module(notations, []).
:- use_module(doubling).
