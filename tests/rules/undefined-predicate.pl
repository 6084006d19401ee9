:- module(fixture, [go/1]).
go(Words) :- hepler(Words), greeting(Words), phrase(string_without(`,`, _), Words).
go(Words) :- maplist([_], Words), hepler(x), Goal = lists:sumList(Words, _), call(Goal).
go(_) :- catch(optional, _, true), plugin:start.
helper(_).
greeting --> [hello].
