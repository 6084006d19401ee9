:- module(steps, [step/2]).

step(Typed, Rule) :- Typed = x(V):_, Rule = (V ~> V).
