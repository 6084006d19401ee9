% The expansion gives show/1 a list.
goal_expansion(show(S), show(Cs)) :- string(S), string_codes(S, Cs).
top :- show("a").
show(X) :- print(X), nl.
