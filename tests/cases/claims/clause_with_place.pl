% The second term is a clause of size/1.
top :- size(X), show(X), fail.
size(1).
'$source_location'(made, 1):size(a).
show(X) :- print(X), nl.
