% An expansion that is asserted makes a predicate.
:- assertz(term_expansion(colour(Name), is_colour(Name))).
colour(red).
top :- is_colour(_).
