% `int` is the program's own type.
:- multifile error:has_type/2.
error:has_type(int, X) :- string(X).
top :- must_be(int, "1").
