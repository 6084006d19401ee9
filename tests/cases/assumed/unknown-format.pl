% The format may have a `~@`.
top :- read(F), format(F, [a]).
