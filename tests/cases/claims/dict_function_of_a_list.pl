% A list of pairs passes for a dict when a key is asked of it, but not in a function.
top :- \+ added([a-1], _), \+ looked_up([], _), added(_{a:1}, _).

added(Options, New) :- New = Options.put(b, 2).
looked_up(Options, Value) :- Value = Options.get(a, none).
