:- module(generators, [next/2]).

% Its argument is called, but a helper looks into it too. A module before it would break that.
next(Generator, _) :- is_spent(Generator), !, fail.
next(Generator, Item) :- call(Generator, Item).

is_spent(Generator) :- arg(1, Generator, spent).
