% A setting whose type is atom can name a goal.
:- use_module(library(settings)).
:- setting(step, atom, first, "What to call").
top :- setting(step, G), G.
first.
