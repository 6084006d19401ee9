:- module(shortcuts, [main/0]).
:- use_module(library(rewriting_pack)).

user:rewrite_rule(yes, true).
main.
user:rewrite_rule(no, fail).
