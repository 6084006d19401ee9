% Rules with =>, which match without binding the call: negation normal form of a formula.

:- initialization(top).

top :-
    normal(not(and(P, or(not(Q), implies(P, false)))), Formula),
    variables(Formula, [], Variables),
    Variables == [Q, P].

normal(F, Normal), var(F) => Normal = F.
normal(not(F), Normal) => negated(F, Normal).
normal(implies(F, G), Normal) => normal(or(not(F), G), Normal).
normal(and(F, G), Normal) => Normal = and(A, B), normal(F, A), normal(G, B).
normal(or(F, G), Normal) => Normal = or(A, B), normal(F, A), normal(G, B).
normal(F, Normal), atom(F) => Normal = F.

negated(F, Normal), var(F) => Normal = not(F).
negated(true, Normal) => Normal = false.
negated(false, Normal) => Normal = true.
negated(not(F), Normal) => normal(F, Normal).
negated(implies(F, G), Normal) => normal(and(F, not(G)), Normal).
negated(and(F, G), Normal) => normal(or(not(F), not(G)), Normal).
negated(or(F, G), Normal) => normal(and(not(F), not(G)), Normal).

variables(F, Seen, All), var(F) =>
    ( listed(F, Seen) -> All = Seen ; All = [F|Seen] ).
variables(F, Seen, All) =>
    F =.. [_|Parts],
    foldl(variables, Parts, Seen, All).

listed(X, [X|_]) => true.
listed(X, [_|Xs]) => listed(X, Xs).
listed(_, []) => fail.
