:- module(letters, [pick/1]).
pick(a).
