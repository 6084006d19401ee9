:- module(tables, [open_table/1]).
:- meta_predicate open_table(:).

open_table(Module:Name) :- Row =.. [Name, 1], Module:assertz((Row :- true)).
