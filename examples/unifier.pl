% Unification with an occurs check, written out with functor/3 and arg/3.

:- initialization(top).

top :-
    unify(f(X, g(Y, Y), Z), f(h(Z), g(W, k(V)), W)),
    X == h(k(V)),
    \+ unify(p(A, A), p(B, s(B))).

unify(X, Y) :-
    (   X == Y
    ->  true
    ;   var(X)
    ->  bind(X, Y)
    ;   var(Y)
    ->  bind(Y, X)
    ;   functor(X, Name, Arity),
        functor(Y, Name, Arity),
        unify_arguments(Arity, X, Y)
    ).

unify_arguments(0, _, _) :- !.
unify_arguments(N, X, Y) :-
    arg(N, X, A),
    arg(N, Y, B),
    unify(A, B),
    Previous is N-1,
    unify_arguments(Previous, X, Y).

bind(Variable, Term) :-
    \+ occurs(Variable, Term),
    Variable = Term.

occurs(Variable, Term) :-
    Variable == Term.
occurs(Variable, Term) :-
    compound(Term),
    arg(_, Term, Argument),
    occurs(Variable, Argument).
