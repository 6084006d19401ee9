:- begin_tests(shop).
:- use_module(counter).

test(tea) :- price(tea, 3).

:- end_tests(shop).
