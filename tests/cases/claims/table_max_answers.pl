% The third answer is an unbound variable.
:- table p/1 as max_answers(2).
p(X) :- between(1, 10, X).
top :- forall(p(X), show(X)).
show(X) :- print(X), nl.
