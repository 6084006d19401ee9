:- module(fixture, [greet/1, last/2, append/2]).
:- use_module(library(lists), except([append/2])).
greet(Name) :-
    write(hello).
    print(Name).
last([X|_], X).
append(_, _).
atom_length(_, 0).
cells(All) : findall(C, member(C, [a]), All), print(All).
