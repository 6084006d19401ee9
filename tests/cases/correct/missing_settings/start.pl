:- use_module(preferences).

start :- preferences(plugins, Names), forall(member(Name, Names), use_module(Name)).
