:- module(own_last, [last/2]).
last(_, own).
