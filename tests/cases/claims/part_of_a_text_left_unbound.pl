% With one variable for the start and the length, SWI-Prolog succeeds and does not bind the rest.
top :- sub_atom(a, Both, Both, After, a), seen(After).

seen(_).
