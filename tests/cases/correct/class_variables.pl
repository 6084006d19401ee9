:- module(class_variables, []).
:- use_module(library(pce)).

:- pce_begin_class(counter, object).
variable(count, int, both, "How many so far").
reset(Counter) :-> send(Counter, count, 0).
:- pce_end_class.

:- pce_begin_class(label, object).
variable(text, name, both, "What it shows").
:- pce_end_class.
