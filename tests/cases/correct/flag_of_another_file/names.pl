:- module(names, []).
:- set_prolog_flag(allow_variable_name_as_functor, true).
