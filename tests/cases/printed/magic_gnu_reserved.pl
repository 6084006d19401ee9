% call_det/2 is built into GNU Prolog.
top :- det(a, b).
det(_, _).
