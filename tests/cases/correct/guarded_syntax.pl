% Directives that change how the text after them is read, each under some guard.
:- catch(use_module(library(clpfd)), _, true).
:- ( current_op(_, _, likes) -> true ; op(700, xfx, likes) ).
:- maplist(op(700, xfx), [knows]).
:- ( current_prolog_flag(dialect, swi) -> set_prolog_flag(double_quotes, codes) ; true ).
top :- length("abc", N), M #= N + 1, print([ann likes M, bob knows M]).
