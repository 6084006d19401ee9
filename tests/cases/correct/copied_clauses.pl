% A built-in makes a predicate.
stock(bolt).
:- copy_predicate_clauses(stock/1, first_stock/1).
top :- first_stock(_).
