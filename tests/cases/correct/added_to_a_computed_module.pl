:- module(added_to_a_computed_module, [noted/1, unseen/0, ruled/1]).

noted(X) :- context_module(M), M:assertz(note(1)), note(X).
unseen :- context_module(M), M:dynamic(seen/1), \+ seen(_).
ruled(X) :- context_module(M), M:assertz((holds(Y) :- Y = 1)), holds(X).
