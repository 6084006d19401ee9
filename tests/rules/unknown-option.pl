show(Term) :- write_term(Term, [qouted(true), my_own(1)]).
big :- current_prolog_flag(bounded, flase).
quotes(Quotes) :- current_prolog_flag(double_quote, Quotes).
older(Person, Older) :- Older = Person.set(age, 4).
