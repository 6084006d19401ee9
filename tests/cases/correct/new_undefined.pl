% SWI-Prolog 10 autoloads all of these.
top :- once(subseq([a], _, _)), foldall(plus(X), member(X, [1]), 0, _),
    mapdict(v, _{a:1}, _), catch(true, type_error, _, true).
v(_, V, V).
