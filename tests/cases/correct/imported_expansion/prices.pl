:- module(prices, [price/2]).

price(tea, 3).
