:- module(lazy, [picked/1]).
:- autoload(letters).
picked(X) :- pick(X).
