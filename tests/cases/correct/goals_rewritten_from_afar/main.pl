:- module(main, [main/0]).
:- use_module(notations).

main :- Pair is twice(a), Pair = [_, _].
