:- module(fixture, [area/3, keep/2, visit/1]).
:- public area/2.
:- table reach/2.
:- dynamic seen/1.
:- meta_predicate keep(2, ?).
area(square(Side), Area) :- Area is Side*Side.
keep(Test, X) :- call(Test, X).
visit(Page) :- assertz(seen(Page, 1)).
