% sort/1 changes the list in place.
top :- L = [b,a], sort(L), L = [a|_].
