% The term comes out of a list, where it is not followed.
top :- member(T, [f(a)]), setarg(1, T, b).
