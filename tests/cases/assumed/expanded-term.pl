% The quotation could name a goal.
:- use_module(library(strings)).
top :- _ = {|string||a|}.
