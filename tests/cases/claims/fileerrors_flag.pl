% With the flag, see/1 fails.
:- set_prolog_flag(fileerrors, false).
top :- ( look -> true ; true ).
look :- see('no such file').
