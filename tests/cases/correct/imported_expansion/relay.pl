:- module(relay, [term_expansion/2]).

term_expansion((:- relay(Module, Name/Arity)), [(:- export(Name/Arity)), (Head :- Module:Head)]) :-
    functor(Head, Name, Arity).
