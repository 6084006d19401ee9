% `require/1` imports.
:- require([sum_list/2]).
:- set_prolog_flag(autoload, explicit).
top :- sum_list([1], _).
