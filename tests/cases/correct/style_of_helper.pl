% The directive's helper turns the check of singletons off.
:- module(tastes, [likes/2]).

begin_rules :- style_check(-singleton).

:- begin_rules.

likes(Anyone, tea).
