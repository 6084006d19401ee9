:- module(fixture, [go/1]).
go(Kind) :- kind(a, Kind), act(start).
kind(_, Kind) :- !, Kind = other.
kind([], Kind) :- Kind = empty.
act(start) :- print(a).
act(stop) :- print(b).
