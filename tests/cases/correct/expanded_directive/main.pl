:- module(main, []).
:- use_module(units).
:- unit(metre).
