% An interpreter for Horn clauses that returns the proof, run on unary arithmetic.

:- initialization(top).

top :-
    prove(times(s(s(z)), s(s(s(z))), Six), Proof),
    steps(Proof, Steps),
    Steps > 0,
    prove(plus(X, X, Six), _).

prove(Goal, because(Goal, Proofs)) :-
    horn(Goal, Body),
    prove_all(Body, Proofs).

prove_all([], []).
prove_all([Goal|Goals], [Proof|Proofs]) :-
    prove(Goal, Proof),
    prove_all(Goals, Proofs).

steps(because(_, Proofs), Steps) :-
    add_steps(Proofs, 1, Steps).

add_steps([], Steps, Steps).
add_steps([Proof|Proofs], Before, Steps) :-
    steps(Proof, Own),
    After is Before+Own,
    add_steps(Proofs, After, Steps).

% The program that is interpreted.
horn(plus(z, Y, Y), []).
horn(plus(s(X), Y, s(Z)), [plus(X, Y, Z)]).
horn(times(z, _, z), []).
horn(times(s(X), Y, Z), [times(X, Y, W), plus(Y, W, Z)]).
