% A logic puzzle, solved by filling in a partial structure: who won the race, and in which boat?

:- initialization(top).

top :-
    finish(Order),
    Order = [crew(_, _, _)|_].

% Each crew is crew(Skipper, Boat, Sail), in the order of arrival.
finish(Order) :-
    Order = [_, _, _, _],
    just_before(crew(ines, _, _), crew(_, petrel, _), Order),
    before(crew(_, _, red), crew(ines, _, _), Order),
    among(crew(omar, tern, _), Order),
    just_before(crew(_, petrel, _), crew(_, _, white), Order),
    among(crew(kaia, _, green), Order),
    before(crew(_, skua, _), crew(kaia, _, _), Order),
    among(crew(piet, gannet, _), Order),
    among(crew(_, _, blue), Order).

among(X, [X|_]).
among(X, [_|Xs]) :-
    among(X, Xs).

before(X, Y, [X|Rest]) :-
    among(Y, Rest).
before(X, Y, [_|Rest]) :-
    before(X, Y, Rest).

just_before(X, Y, [X, Y|_]).
just_before(X, Y, [_|Rest]) :-
    just_before(X, Y, Rest).
