term_expansion(default_for(Name), Fact) :- Fact =.. [Name, usual, 1].

scale(none, _) :- !.
default_for(scale).

doubled(Kind, Twice) :- scale(Kind, Factor), Twice is 2 * Factor.
