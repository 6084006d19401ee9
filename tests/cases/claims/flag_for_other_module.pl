% The flag is not this module's.
:- set_prolog_flag(other:double_quotes, codes).
top :- show("a").
show(X) :- print(X), nl.
