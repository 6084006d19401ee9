:- module(units, [unit/1]).

unit(_Module:_Name).

qualified((:- unit(Name)), Module, (:- unit(Module:Name))).

user:term_expansion(Term, Expanded) :-
    prolog_load_context(module, Module),
    qualified(Term, Module, Expanded).
