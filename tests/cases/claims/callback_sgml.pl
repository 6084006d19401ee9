% The parser calls on_begin/3.
:- use_module(library(sgml)).
top :- open_string("<a>x</a>", In), new_sgml_parser(P, []), set_sgml_parser(P, dialect(xml)),
       sgml_parse(P, [source(In), call(begin, on_begin)]).
on_begin(Tag, _, _) :- print(Tag), nl.
