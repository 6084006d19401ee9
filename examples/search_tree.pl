% A binary search tree from keys to values, and an open one whose leaves are variables.

:- initialization(top).

top :-
    insert_all([m-13, c-3, x-24, a-1, e-5, q-17, c-0], nil, Tree),
    lookup(e, Tree, 5),
    pairs(Tree, Pairs, []),
    length(Pairs, 6),
    note(k, Open, Shared),
    note(b, Open, 2),
    note(k, Open, 11),
    Shared == 11.

insert_all([], Tree, Tree).
insert_all([Key-Value|Pairs], Tree0, Tree) :-
    insert(Tree0, Key, Value, Tree1),
    insert_all(Pairs, Tree1, Tree).

insert(nil, Key, Value, node(nil, Key, Value, nil)).
insert(node(Left, K, V, Right), Key, Value, Tree) :-
    compare(Order, Key, K),
    (   Order = (<)
    ->  insert(Left, Key, Value, NewLeft),
        Tree = node(NewLeft, K, V, Right)
    ;   Order = (>)
    ->  insert(Right, Key, Value, NewRight),
        Tree = node(Left, K, V, NewRight)
    ;   Tree = node(Left, Key, Value, Right)
    ).

lookup(Key, node(_, K, Value, _), Value) :- Key == K.
lookup(Key, node(Left, K, _, _), Value) :- Key @< K, lookup(Key, Left, Value).
lookup(Key, node(_, K, _, Right), Value) :- Key @> K, lookup(Key, Right, Value).

pairs(nil, Pairs, Pairs).
pairs(node(Left, Key, Value, Right), Pairs, Rest) :-
    pairs(Left, Pairs, [Key-Value|Later]),
    pairs(Right, Later, Rest).

% Finds the key, or grows the tree to hold it.
note(Key, node(_, Key, Found, _), Value) :- !, Value = Found.
note(Key, node(Left, K, _, _), Value) :- Key @< K, !, note(Key, Left, Value).
note(Key, node(_, _, _, Right), Value) :- note(Key, Right, Value).
