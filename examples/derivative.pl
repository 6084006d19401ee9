% Symbolic differentiation, followed by a little simplification.

:- initialization(top).

top :-
    nth_derivative(2, sin(x)*x^3 + exp(2*x) - y, x, _).

nth_derivative(0, Formula, _, Formula) :- !.
nth_derivative(N, Formula, X, Result) :-
    derivative(Formula, X, Raw),
    simplify(Raw, Simple),
    Left is N-1,
    nth_derivative(Left, Simple, X, Result).

derivative(X, X, D) :- !, D = 1.
derivative(Constant, _, D) :- atomic(Constant), !, D = 0.
derivative(F+G, X, DF+DG) :- derivative(F, X, DF), derivative(G, X, DG).
derivative(F-G, X, DF-DG) :- derivative(F, X, DF), derivative(G, X, DG).
derivative(F*G, X, DF*G + F*DG) :- derivative(F, X, DF), derivative(G, X, DG).
derivative(F^N, X, N*F^M*DF) :- integer(N), M is N-1, derivative(F, X, DF).
derivative(sin(F), X, cos(F)*DF) :- derivative(F, X, DF).
derivative(cos(F), X, 0 - sin(F)*DF) :- derivative(F, X, DF).
derivative(exp(F), X, exp(F)*DF) :- derivative(F, X, DF).

simplify(Formula, Simple) :-
    Formula =.. [Operator, Left, Right],
    !,
    simplify(Left, A),
    simplify(Right, B),
    combine(Operator, A, B, Simple).
simplify(Formula, Formula).

combine(+, 0, B, B) :- !.
combine(+, A, 0, A) :- !.
combine(*, 0, _, 0) :- !.
combine(*, _, 0, 0) :- !.
combine(*, 1, B, B) :- !.
combine(*, A, 1, A) :- !.
combine(Operator, A, B, Formula) :-
    Formula =.. [Operator, A, B].
