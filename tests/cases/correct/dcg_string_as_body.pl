% A string is a grammar body.
top :- phrase(sep_by(digit, ",", L), `1,2`), print(L), nl.
sep_by(Item, Sep, [X|Xs]) --> call(Item, X), ( Sep -> sep_by(Item, Sep, Xs) ; { Xs = [] } ).
digit(D) --> [D], { code_type(D, digit) }.
