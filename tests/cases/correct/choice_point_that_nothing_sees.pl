:- module(choices, [value/2, start/0, later/0]).

%! value(+Key, -Value) is det.
%! value(?Key, ?Value) is nondet.
value(Key, Value) :- nonvar(Key), !, once(setting(Key, Value)).
value(Key, Value) :- setting(Key, Value).

setting(_, on).
setting(_, off).

start :- greeting(Text), !, print(Text).

%! greeting(-Text) is det.
greeting(Text) :- getenv('GREETING', Text).
greeting(hello).

later :- at_halt(farewell).

%! farewell is det.
farewell :- getenv('FAREWELL', Text), print(Text).
farewell.
