% The default of a field is called.
:- use_module(library(record)).
:- record job(goal=work).
top :- default_job(J), job_goal(J, G), G.
work.
