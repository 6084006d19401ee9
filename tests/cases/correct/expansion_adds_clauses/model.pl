% choice.pl, which this file imports, expands both of the odd terms.
:- use_module(choice).
:- discontiguous side/2.
side(fixed, heads).
side(C, heads) ; side(C, tails) :- coin(C).
coin(penny).
ticket => 5.
lost(C) :- side(C, tails).
main :- lost(penny), writeln(ok).
