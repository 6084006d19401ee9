:- module(to_the_right, [op(200, xfy, -)]).
