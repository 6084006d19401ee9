:- module(digits, [digits/1]).
:- use_module(middle).
digits(Range) :- Range = (0 ... 9).
