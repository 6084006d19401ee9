% Higher-order code: library meta-predicates, lambdas, and meta-predicates of its own.

:- use_module(library(apply)).
:- use_module(library(yall)).

:- meta_predicate
    iterate(+, 2, ?, ?),
    compose(2, 2, ?, ?).

:- initialization(top).

top :-
    numlist(1, 8, Numbers),
    maplist(scale(3), Numbers, Triples),
    include(even, Triples, Evens),
    foldl([X, Before, After]>>(After is Before+X), Evens, 0, 60),
    iterate(3, compose(scale(2), succ), 1, 15),
    dot_product(Numbers, Triples, _),
    maplist(boxed, Numbers, Boxes),
    maplist([box(N, N)]>>true, Boxes).

dot_product(Xs, Ys, Product) :-
    foldl(add_product, Xs, Ys, 0, Product).

add_product(X, Y, Before, After) :-
    After is Before + X*Y.

iterate(0, _, X, X) :- !.
iterate(Times, Step, X, Z) :-
    call(Step, X, Y),
    Left is Times-1,
    iterate(Left, Step, Y, Z).

compose(First, Second, X, Z) :-
    call(First, X, Y),
    call(Second, Y, Z).

scale(Factor, X, Y) :- Y is Factor*X.

even(X) :- X mod 2 =:= 0.

boxed(X, box(X, _)).
