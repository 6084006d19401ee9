% A ball keeps its constraints, so default/1 fails.
top :- catch(raise, e(Y), ( default(Y) -> print(Y) ; print(failed) )), nl.
raise :- dif(X, b), throw(e(X)).
default(X) :- ( var(X) -> X = b ; true ).
