% The assert makes a succ/2 of the program's own.
top :- assertz(succ(mon, tue)), succ(mon, X), show(X).
show(X) :- print(X), nl.
