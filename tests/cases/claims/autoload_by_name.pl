% An autoload by name comes before that of a whole module.
:- autoload(inc/letters).
:- autoload(inc/ones, [pick/1]).
top :- pick(X), show(X).
show(X) :- print(X), nl.
