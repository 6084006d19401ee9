% The names of these operators are known only to the run.
:- forall(member(Name, [likes, knows]), op(700, xfx, Name)).
top :- print([ann likes bob, bob knows ann]).
