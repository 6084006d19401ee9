:- module(fixture, [go/1]).
go(Key) :- run(on(Key)).
run(Closure) :- call(Closure, Result), print(Result).
on(up, raised).
on(down, _Speed, lowered).
spare :- its_helper.
its_helper.
