:- module(front, [digest/2]).
:- use_module(native, [digest/2]).
