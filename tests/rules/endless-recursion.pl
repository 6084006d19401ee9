inside(mug, cupboard).
inside(cupboard, kitchen).
inside(Thing, Room) :- inside(Thing, Box), inside(Box, Room).
sum --> sum, [+, 1].
sum --> [1].
parent(X, Y) :- child(Y, X).
parent(ann, bob).
child(X, Y) :- parent(Y, X).
nat(0).
nat(N) :- nat(M), N is M+1.
:- table path/2.
path(X, Z) :- path(X, Y), path(Y, Z).
path(a, b).
