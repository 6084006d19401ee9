% The cut is that of try/1, which therefore fails.
top :- ( try(user) -> show(yes) ; show(no) ).
try(M) :- M:(!, fail).
try(_).
show(X) :- print(X), nl.
