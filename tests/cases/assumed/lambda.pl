% Compiled, the lambda would have an X of its own.
top :- length([a], X), maplist([Y]>>(Y = X), [_]).
