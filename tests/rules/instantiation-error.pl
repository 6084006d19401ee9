size([], 0).
size([_|T], N) :- N is M+1, size(T, M).
main :- double(_, Y), print(Y).
double(X, Y) :- Y is X*2.
caught :- catch(_ is _ + 1, _, true).
