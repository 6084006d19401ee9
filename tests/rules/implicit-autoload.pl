:- module(fixture, [total/2]).
:- use_module(library(pairs)).   % for the values
:- set_prolog_flag(autoload, false).
total(Pairs, Total) :- pairs_values(Pairs, Prices), reverse(Prices, Last), sum_list(Last, Total).
