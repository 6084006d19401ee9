% A cut in Module:(...) cuts the clause, so pick/1 fails.
top :- ( pick(X) -> print(X) ; print(failed) ), nl.
pick(X) :- lists:( member(X, [1]), ! ), fail.
pick(2).
