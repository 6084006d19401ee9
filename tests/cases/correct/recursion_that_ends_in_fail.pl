:- module(countdown, [main/0]).

main :- visit(3).
main.

visit(N) :- N > 0, print(N), M is N-1, visit(M), fail.
