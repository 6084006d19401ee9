small(X) :- X <= 9.
Faster(hare, toad).
either(X) :- ( X = a, ; X = b ).
greet(Name) :-
    write(hello)
    write(Name).
pair(X, Y :- X < Y.
42.
a. b. c. d. e. f. g.
