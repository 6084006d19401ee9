% A grammar rule that matches its head.
top :- phrase(g(a), [x]).
g(a) ==> [x].
