% The foreign library defines clock_new/2, which clock_new/1 wraps.
:- module(foreign_wrapper, [clock_new/1]).
:- use_foreign_library(foreign(clocks)).
clock_new(Clock) :- clock_new(system, Clock).
