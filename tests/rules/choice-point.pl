%! sign(+N:integer, -Sign:atom) is det.
sign(N, minus) :- N < 0.
sign(N, plus) :- N >= 0.
%! label(+Item, -Text) is det.
label(Item, Text) :- wrap(Item, Inner), term_to_atom(Inner, Text).
wrap(box(X), X).
wrap(X, X).
%! size(+List:list, -N) is det.
size([], 0).
size([_|Xs], N) :- size(Xs, M), N is M+1.
%! first(+Item, -Inner) is det.
first(Item, Inner) :- wrap(Item, Inner), !.
