% The program's own type binds what it tests.
:- multifile error:has_type/2.
error:has_type(filled, X) :- X = 1.
top :- must_be(filled, X), show(X).
show(X) :- print(X), nl.
