:- module(stubs, []).

system:term_expansion((:- stubs(Specs)), Heads) :- maplist(stubs:stub, Specs, Heads).

stub(Spec, Head) :- Spec =.. [Name|_], functor(Head, Name, 2).
