% This file's limit/2 replaces that of inc/defaults.pl, so limit(mem, _) fails.
:- ensure_loaded(inc/defaults).
limit(cpu, 8).
top :- ( limit(mem, N) -> print(N) ; print(failed) ), nl.
