:- module(prices, []).

tea costs 3.
