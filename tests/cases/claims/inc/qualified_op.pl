:- module(qualified_op, []).
:- user:op(200, xfy, -).
