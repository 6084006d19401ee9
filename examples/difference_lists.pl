% Lists with open ends: the leaves of a tree from left to right, and level by level.

:- initialization(top).

top :-
    Tree = fork(fork(leaf(1), fork(leaf(2), leaf(3))), leaf(4)),
    leaves(Tree, [1, 2, 3, 4], []),
    empty_queue(Empty),
    enqueue(Tree, Empty, Queue),
    by_level(Queue, Leaves),
    Leaves = [4|_].

leaves(leaf(X), [X|Rest], Rest).
leaves(fork(Left, Right), Leaves, Rest) :-
    leaves(Left, Leaves, Middle),
    leaves(Right, Middle, Rest).

by_level(queue(z, _, _), []).
by_level(Queue0, Leaves) :-
    dequeue(Tree, Queue0, Queue),
    visit(Tree, Queue, Leaves).

visit(leaf(X), Queue, [X|Leaves]) :-
    by_level(Queue, Leaves).
visit(fork(Left, Right), Queue0, Leaves) :-
    enqueue(Left, Queue0, Queue1),
    enqueue(Right, Queue1, Queue),
    by_level(Queue, Leaves).

% A queue carries its length, so that an empty one cannot be read past its end.
empty_queue(queue(z, End, End)).

enqueue(X, queue(N, Front, [X|End]), queue(s(N), Front, End)).

dequeue(X, queue(s(N), [X|Front], End), queue(N, Front, End)).
