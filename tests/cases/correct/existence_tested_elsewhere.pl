% Each call is made only if its predicate exists.
provides(Indicator) :- current_predicate(Indicator).
top :-
    ( provides(on_start/1) -> on_start(1) ; true ),
    ( clause(on_stop(_), _) -> on_stop(1) ; true ).
