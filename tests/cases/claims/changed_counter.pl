% The counter is made, changed and read in three predicates.
top :- new(C), set(C, _), show(C), set(C, done), get(C, V), keep(V).
new(count(0)).
set(C, V) :- setarg(1, C, V).
get(count(V), V).
show(X) :- print(X), nl.
keep(_).
