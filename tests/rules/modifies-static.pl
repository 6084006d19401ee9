count(0).
reset :- retractall(count(_)), assertz(count(0)).
note(X) :- assertz(noted(X)).
