% Query: ?- run.
% Goes wrong: run raises an existence error.
% Cause: line 7.
% A right finding: a list is no closure.

:- meta_predicate on_item(1).
run :- on_item([shade(_)]).
on_item(Check) :- call(Check, teal).
shade(teal).
