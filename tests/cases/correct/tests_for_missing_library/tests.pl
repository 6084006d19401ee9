% The library turns each clause after it into a test.
:- use_module(library(lists)).
:- use_module(menu).

is_hot(tea).

:- use_module(library(tests_as_clauses)).

last([tea], tea).
price(tea, 3).
'of two' :- last([tea, cake], cake), price(cake, _).
last([cake], cake).
is_hot(tea).
