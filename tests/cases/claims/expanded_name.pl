% The expansion gives scale/2 a second clause.
term_expansion(default_for(Name), Fact) :- Fact =.. [Name, usual, _].
:- discontiguous scale/2.
scale(none, 0).
default_for(scale).
top :- scale(usual, Factor), show(Factor).
show(X) :- print(X), nl.
