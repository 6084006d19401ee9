% A type of the program's own may bind the elements of a list.
:- multifile error:has_type/2.
error:has_type(unit, 1).

top :- must_be(list(unit), [X]), show(X).
show(X) :- print(X), nl.
