% Paths without repetition in a graph with cycles, and negation over them.

:- initialization(top).

top :-
    shortest(quay, tower, Path, 9),
    Path = [tower|_],
    cut_off(quay, island).

shortest(From, To, Path, Cost) :-
    path(From, To, [From], Path, Cost),
    \+ ( path(From, To, [From], _, Other), Other < Cost ).

cut_off(From, Place) :-
    road(Place, _, _),
    \+ path(From, Place, [From], _, _).

path(To, To, Path, Path, 0).
path(From, To, Seen, Path, Cost) :-
    road(From, Next, Step),
    \+ memberchk(Next, Seen),
    path(Next, To, [Next|Seen], Path, Rest),
    Cost is Step+Rest.

road(quay, market, 2).
road(quay, mill, 6).
road(market, mill, 3).
road(market, tower, 9).
road(mill, quay, 6).
road(mill, tower, 4).
road(island, quay, 12).
