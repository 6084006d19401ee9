price(tea, 3).
price_of(Line, Price) :- split_string(Line, " ", "", [Word|_]), price(Word, Price).
count(C) :- C is C+1.
push(X, L) :- L = [X|L].
ring(X, Ring) :- L = [X|L], Ring = L.
total([], 0).
total([N,Ns], T) :- total(Ns, S), T is S+N.
show([X|Xs]) :- print(X), show(Xs).
word --> [a].
main :- phrase(word, [b]).
