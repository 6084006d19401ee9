% A name that cannot do without its quotes is still an operator in SWI-Prolog.
:- op(600, xfy, '||').

main :- sides(a '||' b, Sides), print(Sides), nl.

sides(Left '||' Right, Left-Right).
