% A nondeterministic automaton, run forwards to accept words and backwards to make them.

:- initialization(top).

top :-
    accepts([b, a, a, b, a, b]),
    accepts([_, _, _, _]),
    twice([a, b], Word),
    accepts(Word).

% The words that end in a, b.
accepts(Word) :-
    run(Word, start, State),
    final(State).

run([], State, State).
run([Letter|Letters], From, To) :-
    transition(From, Letter, Via),
    run(Letters, Via, To).

transition(start, a, start).
transition(start, b, start).
transition(start, a, after_a).
transition(after_a, b, after_ab).

final(after_ab).

twice(Word, Twice) :-
    concatenate(Word, Word, Twice).

concatenate([], Ys, Ys).
concatenate([X|Xs], Ys, [X|Zs]) :-
    concatenate(Xs, Ys, Zs).
