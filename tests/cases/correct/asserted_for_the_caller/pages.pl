:- module(pages, [load/1]).
:- meta_predicate load(:).

load(Module:Name) :- assertz(Module:page(Name, plain)).
