:- module(casts, [value/2, cast/3]).

%! value(+Cell, -Value) is det.
value(Cell, Value) :- arg(1, Cell, Raw), cast(_, Raw, Value).

cast(Type, Raw, Value) :- var(Type), !, Value = Raw.
cast(whole, Raw, Value) :- Value is integer(Raw).
cast(real, Raw, Value) :- Value is float(Raw).
