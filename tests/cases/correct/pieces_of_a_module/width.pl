width(Grid, Width) :- rows_of(Grid, [Row|_]), length(Row, Width).
