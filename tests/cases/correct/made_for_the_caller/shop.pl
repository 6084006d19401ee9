:- module(shop, [stock/1]).
:- use_module(tables).

stock(Item) :- open_table(articles), articles(Item).
