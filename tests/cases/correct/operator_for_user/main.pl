:- module(main, []).
:- user:op(700, xfx, needs).
