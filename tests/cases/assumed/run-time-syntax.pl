% The operator is declared on a condition.
top :- ( maybe -> op(200, xfy, then) ; true ).
