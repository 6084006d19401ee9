:- module(ones, [pick/1]).
pick(1).
