% The cut is that of try/0, which therefore fails.
top :- ( try -> show(yes) ; show(no) ).
try :- @((!, fail), user).
try.
show(X) :- print(X), nl.
