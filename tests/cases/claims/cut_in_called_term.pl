% Each variable is a cut by the time that its term is called.
top :- member(C, [!]), forall(member(G, [t(C), u(C)]), ( G -> true ; show(failed) )).
t(C) :- call((C, fail ; true)).
u(C) :- phrase((C, [a] ; []), []).
show(X) :- print(X), nl.
