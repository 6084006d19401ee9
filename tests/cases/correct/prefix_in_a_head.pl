:- module(labels, [is_label/1, show/0]).
:- use_module(library(semweb/rdf11)).

:- rdf_meta is_label(r).

%! is_label(-Property:atom) is multi.
is_label(rdfs:label).
is_label(rdfs:comment).

show :- is_label(Property), atom(Property), print(Property).
