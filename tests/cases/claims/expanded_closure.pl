% An expansion rewrites the goal that a meta-predicate is given.
goal_expansion(old, new).
:- meta_predicate run(0).
run(Goal) :- Goal.
new.
top :- run(old).
