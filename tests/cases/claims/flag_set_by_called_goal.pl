% show/1 gets a list of codes.
setup :- set_prolog_flag(double_quotes, codes).
:- setup.
top :- show("abc").
show(X) :- print(X), nl.
