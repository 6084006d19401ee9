% The term that is changed stands in another, or in a global variable.
top :- W = world(cell(1), x), touch(W), show(W), nb_setval(g, box(1)), poke, nb_getval(g, box(V)), keep(V).
touch(world(C, _)) :- nb_setarg(1, C, "s").
poke :- nb_getval(g, B), nb_setarg(1, B, _).
show(X) :- print(X), nl.
keep(_).
