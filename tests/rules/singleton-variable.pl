total(Prices, Total) :- sum_list(Prices, Totl), print(Total).
tone(Mode) :- findall(x, ( Mode == dark -> print(Tone) ; print(Tone) ), _).
same(_Item, _Item).
apart(X) :- ( X = f(_Part) ; X = g(_Part) ).
lower(_a, _a).
:- style_check(-singleton).
quiet(Unused).
