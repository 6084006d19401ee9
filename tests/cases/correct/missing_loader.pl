% The pack is not installed. Its directive loads other packs, one of which has throw/2.
:- module(missing_loader, [stop/1]).
:- use_module(library(need)).
:- need(errors).
stop(Why) :- throw(stopped(Why), [quiet]).
