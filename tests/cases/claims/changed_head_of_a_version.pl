% The argument of f/1 may change, and a head must still agree with it.
top :- ( same([a], f(b)) -> true ; true ), poke(f(_)).
poke(Term) :- setarg(1, Term, 2).
same(Value, f(Value)).
same(g, _).
