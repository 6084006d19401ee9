:- load_piece(rows_of/2).

height(Grid, Height) :- transposed(Grid, Columns), length(Columns, Height).
