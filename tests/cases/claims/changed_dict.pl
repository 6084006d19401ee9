% A key is set in another predicate.
top :- new(D), set(D), get_dict(a, D, V), show(V).
new(D) :- D = _{a: 1}.
set(D) :- b_set_dict(a, D, x).
show(X) :- print(X), nl.
