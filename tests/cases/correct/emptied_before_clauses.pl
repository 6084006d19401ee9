% A predicate that is emptied before it has clauses is dynamic.
:- retractall(stock(_)).
stock(bolt).
top :- assertz(stock(nut)), stock(nut).
