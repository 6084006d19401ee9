% The library turns each clause after it into a test.
:- use_module(library(lists)).
:- use_module(menu).

is_hot(tea).

term_expansion((Goal -> Check), (test :- Goal, Check)).

:- use_module(library(tests_as_clauses)).

last([tea], tea).
price(tea, 3).
'of two' :- last([tea, cake], cake), price(cake, _).
last([cake], cake).
is_hot(tea).
price(cake, Price) -> Price > 3.
