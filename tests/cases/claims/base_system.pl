% A module that is based on `system` calls the library's last/2.
:- use_module(inc/apart).
:- use_module(inc/own_last).
top :- final(X), show(X).
show(X) :- print(X), nl.
