% The module inherits hop/2 from the file that it has `user` load.
:- module(walk, [twice/2]).

:- getenv('MOVES', File), user:use_module(File).

twice(From, To) :- hop(From, Via), hop(Via, To).
