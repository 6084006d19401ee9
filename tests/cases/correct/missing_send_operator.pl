% The pack is not installed. It exports `!` as an infix operator.
:- use_module(library(actors)).
start(Pid) :- Pid ! start.
pause(Pid) :- Pid ! pause.
stop(Pid) :- Pid ! stop.
