% The clause gets a more general call.
:- table p/1 as subgoal_abstract(1).
:- set_prolog_flag(max_table_subgoal_size_action, abstract).
p(X) :- show(X).
top :- p(f(g(h(a)))).
show(X) :- print(X), nl.
