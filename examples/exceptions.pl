% An evaluator that reports errors with throw/1, and a search that leaves early the same way.

:- initialization(top).

top :-
    attempt(add(num(1), div(num(8), name(two))), value(5)),
    attempt(div(num(1), num(0)), failed(division_by_zero)),
    attempt(add(name(three), num(1)), failed(unknown(three))),
    first_negative([3, 1, -4, 1, -5], -4).

attempt(Expression, Outcome) :-
    catch(( evaluate(Expression, Value), Result = value(Value) ),
          evaluation(Reason),
          Result = failed(Reason)),
    Outcome = Result.

evaluate(num(N), N).
evaluate(name(Name), Value) :-
    (   constant(Name, Known)
    ->  Value = Known
    ;   complain(unknown(Name))
    ).
evaluate(add(A, B), Value) :-
    evaluate(A, X),
    evaluate(B, Y),
    Value is X+Y.
evaluate(div(A, B), Value) :-
    evaluate(A, X),
    evaluate(B, Y),
    (   Y =:= 0
    ->  complain(division_by_zero)
    ;   Value is X//Y
    ).

constant(two, 2).

complain(Reason) :-
    throw(evaluation(Reason)).

first_negative(Numbers, Negative) :-
    catch(( scan(Numbers), fail ), found(Negative), true).

scan([]).
scan([N|Ns]) :-
    ( N < 0 -> throw(found(N)) ; scan(Ns) ).
