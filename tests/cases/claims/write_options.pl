% The goals are in options, and after `~W`.
top :- options(Os), write_term(a, Os), format("~W", [b, [portray_goal(second)]]).
options([portray_goal(first)]).
first(T, _) :- write(T).
second(T, _) :- write(T).
