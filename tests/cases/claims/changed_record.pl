% A field is set in place.
:- use_module(library(record)).
:- record point(x=0).
top :- default_point(P), nb_set_x_of_point(far, P), point_x(P, X), show(X).
show(X) :- print(X), nl.
