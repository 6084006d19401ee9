% Each `~@` calls its goal.
:- module(tilde, [top/0]).
:- multifile prolog:message//1.
prolog:message(mine) --> ['~@'-[tilde:a]].
top :- print_message(error, mine), print_message(error, format("~@", [tilde:b])), ansi_format([], "~@~n", [tilde:c]).
a :- write(a).
b :- write(b).
c :- write(c).
