% The terms are changed by other predicates than those that make and read them.
top :- job(J), finish(J), report(J), stack(S), push(S, a), peek(S, X), print(X), nl.
job(job(running)).
finish(J) :- nb_setarg(1, J, done).
report(job(running)) :- writeln(busy).
report(job(done)) :- writeln(finished).
stack(stack([])).
push(S, X) :- arg(1, S, L), setarg(1, S, [X|L]).
peek(stack([X|_]), X).
