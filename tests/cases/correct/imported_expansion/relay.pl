:- module(relay, [term_expansion/2]).

relayed(Module, Name/Arity, [(:- export(Name/Arity)), (Head :- Module:Head)]) :-
    functor(Head, Name, Arity).

term_expansion((:- relay(Module, Indicator)), Clauses) :- relayed(Module, Indicator, Clauses).
