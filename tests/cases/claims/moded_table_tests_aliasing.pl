% The first call fills the table that the second reads, so same/2 answers for two distinct variables.
:- table same(_, first).
same(Key, Value) :- Key == Value, Key = yes.
seen(_).
top :- same(X, X), same(Key, Value), seen(Key-Value).
