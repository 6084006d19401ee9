% nth1/3 fails for index 0, even on an unbound list.
top :- ( first(_) -> true ; true ).
first(List) :- nth1(0, List, _).
