% The first cell is ground when it is changed, which only the run shows. So its call falls under the
% row of the second, which is never made, and leaves that row's argument no longer ground.
top :- Cell = cell(a), poke(Cell, f(_)), ( getenv(no_such_variable, _) -> poke(none, _) ; true ).

poke(Cell, Value) :- setarg(1, Cell, Value).
