:- module(native, []).
:- use_foreign_library(foreign(native)).
