:- use_module(library(quintus), [no_style_check/1]).
:- no_style_check(single_var).
:- style_check(-discontiguous).
:- consult(old), use_module(older).
