:- module(menu, [price/2]).

price(tea, 3).
price(cake, 4).
