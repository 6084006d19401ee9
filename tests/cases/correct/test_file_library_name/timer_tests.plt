% The tests take display/2, sublist/3 and union/3 from timer.pl, not from the libraries.
:- begin_tests(timer).
test(shown) :- new_timer(_), display(Out, Text), Out-Text == timer(0)-"0".
test(inside) :- sublist([1], [1,2], Answer), Answer == yes.
test(joined) :- union(bag([a]), bag([b]), U), U == bag([a,b]).
:- end_tests(timer).
