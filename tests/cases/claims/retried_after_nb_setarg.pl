% The second answer of pair/2 has a ground cell, though at its call both arguments had one variable.
top :- pair(Same, Same), fail.
top :- Cell = cell(g(Inner)), pair(Cell, Inner), nb_setarg(1, Cell, changed), fail.
top.
pair(_, _).
pair(_, _).
