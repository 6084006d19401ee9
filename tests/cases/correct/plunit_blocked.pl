% Both faulty tests are marked as known by their author.
:- begin_tests(a).
helper(1).
test(y, [blocked(later)]) :- _ is foo+1.
test(z, [fixme(later)]) :- helper(2).
:- end_tests(a).
top :- run_tests, print(ok), nl.
