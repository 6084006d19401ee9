% Both calls have one key, so the second gets the answer of the first, in which both are bound.
:- table best(first, _).
best(_, []).
top :- best(Same, Same), best(Value, Key), seen(Value, Key).
seen(_, _).
