:- module(shop_util, [twice/2]).
twice(X, Y) :- Y is 2 * X.
