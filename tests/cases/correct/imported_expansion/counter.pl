:- module(counter, []).
:- use_module(prices, []).
:- use_module(relay, [term_expansion/2]).

:- relay(prices, price/2).
