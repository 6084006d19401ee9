% Past the limit len/2 fails.
top :- call_with_depth_limit(try, 5, _).
try :- ( len([a,b,c,d,e,f,g,h], N) -> print(N) ; write(len_failed) ), nl.
len([], 0).
len([_|T], N) :- len(T, M), N is M+1.
