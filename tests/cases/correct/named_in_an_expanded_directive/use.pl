:- use_module(stubs).
:- stubs([tolower(+int)]).

:- begin_tests(stubs).
test(lower) :- tolower(a, _).
:- end_tests(stubs).
