% This one has a distinct/2 of its own. The two are never loaded together.
:- dynamic word/1.
distinct(X, Goal) :- findall(X, Goal, All), sort(All, Set), member(X, Set).
