% With the flag, unify/2 fails.
:- set_prolog_flag(occurs_check, true).
top :- ( unify(X, f(X)) -> print(ok) ; print(failed) ), nl.
unify(X, X).
