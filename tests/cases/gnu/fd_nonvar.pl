% An FD variable is nonvar, yet neither atomic nor compound. So top/0 succeeds.
top :- fd_domain(X, 1, 3), nonvar(X), \+ atomic(X), \+ compound(X).
