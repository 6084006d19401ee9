% `user:op(...)` holds only in the module that is being read.
:- use_module(inc/qualified_op).
top :- 1-2-a = _-X, show(X).
show(X) :- print(X), nl.
