:- module(shop, [main/0]).
:- op(700, xfx, costs).
:- load_files([prices, stock], [module(shop)]).

main :- item(Item), Item costs Price, print(Price).
