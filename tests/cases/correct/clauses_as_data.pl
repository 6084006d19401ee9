% These bodies are only read by clause/2, so nothing in them is undefined or fails.
holds((A, B)) :- !, holds(A), holds(B).
holds(is_raining) :- !.
holds(upper(X) = Y) :- !, string_upper(X, Y).
holds(Goal) :- clause(Goal, Body), holds(Body).
wet :- is_raining.
first_letter(N) :- upper(N) = "A".
main :- holds(wet), holds(first_letter("a")), writeln(ok).
