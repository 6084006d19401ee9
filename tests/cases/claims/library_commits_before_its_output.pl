% What a library does with an output that is bound depends on whether it looks before its cut.
:- use_module(library(dcg/high_order)).

top :- ( skipped -> true ; true ), bracketed, grouped(_).

skipped :- optional([a], nothing, [a], [a]).
bracketed :- sequence([o], item, [s], closing, _, [o, a, c], []).
grouped(Rest) :- group_pairs_by_key([a-1, a-2], [a-[1]|Rest]).

nothing --> [].
item(a) --> [a].
closing --> [c].
