% The text that is loaded fills fact/1.
:- dynamic fact/1.
top :- open_string("fact(1).", In), load_files(saved, [stream(In)]), fact(X), show(X).
show(X) :- print(X), nl.
