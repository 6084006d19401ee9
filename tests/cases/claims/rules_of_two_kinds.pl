% The second clause of kind/1 is refused.
top :- ( kind(a) -> show(yes) ; show(no) ).
kind(1).
kind(X) => X = a.
show(X) :- print(X), nl.
