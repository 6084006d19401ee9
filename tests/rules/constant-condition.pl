evens(Xs, Answer) :-
    (   findall(X, (member(X, Xs), X mod 2 =:= 0), Evens)
    ->  Answer = some(Evens)
    ;   Answer = none
    ).
emit(Value) :- ( ground(value) -> print(Value) ; true ).
ask(In) :- read_line_to_string(In, Line), ( Line == quit -> true ; print(Line) ).
colour(red).
colour(blue).
verbose(no).
paint :- ( colour(bleu) -> true ; verbose(yes) -> nl ; true ).
