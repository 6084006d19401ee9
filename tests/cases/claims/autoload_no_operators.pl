% autoload/1 brings no operators.
:- autoload(inc/to_the_right).
top :- 1-2-a = _-X, show(X).
show(X) :- print(X), nl.
