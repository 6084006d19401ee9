:- module(plugin, [owner/1]).

owner(Name) :- preferences(owner, Name).
