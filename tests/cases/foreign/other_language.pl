% This is s(CASP), not Prolog.
lamp(desk).
on(L) :- lamp(L), not off(L).
off(L) :- lamp(L), not on(L).
late(T) :- T .>. 22.
#show on/1.
