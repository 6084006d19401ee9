:- module(older, [first/2]).

first([X|Rest], X).
