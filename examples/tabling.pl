% Left recursion and cycles, which terminate because they are tabled.

:- table connected/2, fare(_, _, min).

:- initialization(top).

top :-
    findall(Port, connected(oban, Port), Ports),
    length(Ports, 4),
    fare(oban, barra, Fare),
    Fare =:= 19.

connected(From, To) :-
    connected(From, Via),
    ferry(Via, To, _).
connected(From, To) :-
    ferry(From, To, _).

% Only the least fare between two ports is kept.
fare(From, To, Fare) :-
    ferry(From, To, Fare).
fare(From, To, Fare) :-
    fare(From, Via, First),
    ferry(Via, To, Second),
    Fare is First+Second.

ferry(oban, coll, 9).
ferry(coll, tiree, 3).
ferry(tiree, barra, 7).
ferry(oban, barra, 22).
ferry(barra, oban, 22).
