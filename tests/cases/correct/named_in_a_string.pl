:- module(lexer, [grammar/1]).

grammar("word = <lexer:is_letter>+").

is_letter(Char) :- char_type(Char, alpha).
