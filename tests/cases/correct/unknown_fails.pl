% With this flag an undefined call just fails.
:- module(lenient, [top/0]).
:- set_prolog_flag(unknown, fail).
top :- \+ discount(bolt).
