% Query: ?- show_all([1,2]).
% Goes wrong: raises an existence error.
% Cause: line 6.
% A right finding: the parameter list has no `>>` body.

show_all(Items) :- maplist([_], Items).
