:- module(site, [show/0]).
:- use_module(pages).

show :- load(front), forall(page(Name, _), print(Name)).
