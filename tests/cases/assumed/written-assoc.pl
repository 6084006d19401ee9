% This tree is not balanced.
top :- put_assoc(k, t(a, 1, >, t, t), 2, _).
