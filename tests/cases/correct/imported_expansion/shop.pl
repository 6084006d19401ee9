% A module that imports term_expansion/2 has its own terms expanded, here into exports.
:- module(shop, [total/1]).
:- use_module(counter).

total(Total) :- price(tea, Price), Total is 2 * Price.
