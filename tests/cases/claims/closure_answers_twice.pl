% A library predicate may answer again whenever its closure does, unless it commits.
:- use_module(library(dcg/high_order)).
:- use_module(library(time)).

top :-
    all(sorted(_)), all(sorted_openly(_)), all(mapped(_)), all(keyed(_)), all(folded(_)),
    all(scanned(_)), all(kept(_)), all(split(_)), all(converted(_)), all(listed(_)),
    all(separated(_)), all(bracketed(_)), all(optional_item(_)), all(cleaned(_)), all(locked(_)),
    all(limited(_)), all(timed(_)), all(written(_)), all(undone(_)), all(committed(_)),
    all(largest(_)), all(applied(_)).

all(Goal) :- forall(Goal, true).

two(1).
two(2).
two(_, X) :- two(X).
two(_, _, X) :- two(X).
either(<, _, _).
either(>, _, _).
order(_, <).
order(_, >).
open_order(_, _, _).
item(X) --> [_], { two(X) }.

sorted(L) :- predsort(either, [a, b], L).
sorted_openly(L) :- predsort(open_order, [a, b], L).
mapped(L) :- maplist(two, [a], L).
keyed(L) :- map_list_to_pairs(two, [a], L).
folded(X) :- foldl(two, [a], 0, X).
scanned(L) :- scanl(two, [a], 0, L).
kept(L) :- include(two, [_], L).
split(L) :- partition(order, [a], L, _, _).
converted(L) :- convlist(two, [a], L).
listed(L) :- phrase(sequence(item, L), [a]).
separated(L) :- phrase(sequence(item, [s], L), [a, s, b]).
bracketed(L) :- phrase(sequence([o], item, [s], [c], L), [o, a, c]).
optional_item(X) :- phrase(optional(item(X), []), [a]).
cleaned(X) :- setup_call_cleanup(two(_), two(X), two(_)).
locked(X) :- with_mutex(lock, two(X)).
limited(X) :- limit(2, two(X)).
timed(X) :- call_with_time_limit(60, two(X)).
written(X) :- with_output_to(string(_), two(X)).
undone(X) :- snapshot(two(X)).
committed(X) :- transaction(two(X)).
largest(X) :- max_member(either(_), X, [a, b]).
applied(X) :- apply(two, [X]).
