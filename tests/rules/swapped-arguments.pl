frame(Width, Height) :- format("~w wide, ~w high~n", [Width, Height]).
draw(Width, Height) :- frame(Height, Width).
both(Width, Height) :- frame(Width, Height), frame(Height, Width).
