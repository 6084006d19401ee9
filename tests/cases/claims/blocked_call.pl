% The call of refuse/1 waits, and makes default/1 fail.
:- use_module(library(dialect/sicstus/block)).
:- block refuse(-).
refuse(_) :- fail.
top :- refuse(Y), try(Y).
try(Y) :- ( default(Y) -> print(Y) ; print(failed) ), nl.
default(X) :- ( var(X) -> X = b ; true ).
