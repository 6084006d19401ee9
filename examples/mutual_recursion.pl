% Predicates that call each other: parity, and a walk over trees and forests.

:- initialization(top).

top :-
    Tree = node(a, [node(b, []), node(_, [node(d, []), node(e, [])]), node(f, [])]),
    tree_size(Tree, z, Size),
    even(Size),
    odd(s(Size)),
    mirror_tree(Tree, _).

even(z).
even(s(N)) :- odd(N).

odd(s(N)) :- even(N).

tree_size(node(_, Children), Before, s(After)) :-
    forest_size(Children, Before, After).

forest_size([], Size, Size).
forest_size([Tree|Trees], Before, After) :-
    tree_size(Tree, Before, Middle),
    forest_size(Trees, Middle, After).

mirror_tree(node(Label, Children), node(Label, Mirrored)) :-
    mirror_forest(Children, [], Mirrored).

mirror_forest([], Trees, Trees).
mirror_forest([Tree|Trees], Done, Mirrored) :-
    mirror_tree(Tree, Image),
    mirror_forest(Trees, [Image|Done], Mirrored).
