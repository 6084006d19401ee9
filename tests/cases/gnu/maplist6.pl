% maplist/6 calls p/5.
top :- maplist(p, [1], [2], [3], [4], [5]).
p(A, _, _, _, _) :- write(called(A)).
