% The goals that these are given may throw, or not exist.
:- meta_predicate attempt(0), if_defined(0).
attempt(Goal) :- catch(Goal, _, true).
if_defined(Goal) :- ( predicate_property(Goal, defined) -> call(Goal) ; true ).
stock(bolt).
top :- attempt(assertz(stock(nut))), attempt(restock(nut)), if_defined(on_start(1)).
