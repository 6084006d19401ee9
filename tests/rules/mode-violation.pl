%! show(+N:integer)
show(N) :- print(N).
main :- show(one).
loose :- show(_).
%! name_of(+N:integer, -Name:atom)
name_of(1, one).
name_of(2, 2).
