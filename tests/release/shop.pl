:- module(shop, [total/2, receipt/1]).

price(tea, 3).
price(cake, 4).

total([], 0).
total([Item|Items], Sum) :- price(Item, Price), total(Items, Rest), Sum is Price + Rest.

receipt(Print) :- total([tea], Sum), call(Print, Sum), host_log(Sum), writln(Sum).

spare(_).
