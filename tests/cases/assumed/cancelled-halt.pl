% The hook cancels the first halt, which fails.
:- dynamic busy/0.
top :- assertz(busy), at_halt(guard), ( quit -> true ; print(failed), nl ).
guard :- ( retract(busy) -> cancel_halt(busy) ; true ).
quit :- halt.
