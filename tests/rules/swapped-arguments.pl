frame(Width, Height) :- format("~w wide, ~w high~n", [Width, Height]).
draw(Width, Height) :- frame(Height, Width).
both(Width, Height) :- frame(Width, Height), frame(Height, Width).
find([Table|Tables], Key, Value) :- ( memberchk(Key-Value, Table) ; find(Key, Value, Tables) ).
turns([], [], []).
turns([Card|Cards], Second, Third) :- print(Card), turns(Second, Third, Cards).
