receipt(Item, Price) :- format("sold ~w~n", [Item, Price]).
stamp(Month, Day) :- format(atom(Day), '~d/~d', [Month, Day]).
odd(X) :- format("~y", [X]).
ruled(X, Width) :- format("~`-t~w~t~*|~n", [X, Width]).
passed(Arguments) :- format("~w ~w", Arguments).
message(lost(File, Line)) --> ['cannot find ~w'-[File, Line]].
