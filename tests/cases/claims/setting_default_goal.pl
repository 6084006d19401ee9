% The default of the setting is called.
:- use_module(library(settings)).
:- setting(handler, callable, on_event, "What to call").
top :- setting(handler, H), call(H, 1).
on_event(X) :- print(X), nl.
