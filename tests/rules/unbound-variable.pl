fee(Weight, Total) :-
    ( Weight > 10 -> Extra = 5 ; true ),
    Total is Weight + Extra.
strict(Weight, Total) :-
    ( Weight > 10 -> Extra = 5 ; throw(light) ),
    Total is Weight + Extra.
%! extras(+Size:integer, -Extras:list)
extras(Size, Extras) :- ( Size > 10 -> Extras = [strap] ; true ).
lent(atlas).
book(atlas).
book(primer).
show :- \+ lent(Book), book(Book), print(Book).
