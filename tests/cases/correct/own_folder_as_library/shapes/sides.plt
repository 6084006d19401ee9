:- use_module(library('shapes/sides.pl')).

:- begin_tests(sides).
test(square) :- sides(square(2), 2, 2).
:- end_tests(sides).
