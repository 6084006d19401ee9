%! sign(+N:integer, -Sign:atom) is det.
sign(N, plus) :- N > 0, !.
sign(N, minus) :- N < 0.
%! max(+X:integer, +Y:integer, -Max) is semidet.
max(X, Y, X) :- X >= Y.
max(X, Y, Y) :- X =< Y.
%! tidy(+Folder:atom) is det.
tidy(Folder) :- exists_directory(Folder), !, print(Folder).
