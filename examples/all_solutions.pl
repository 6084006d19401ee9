% Questions about a table of harvests, with findall/3, bagof/3, setof/3 and aggregation.

:- initialization(top).

top :-
    crops([barley, oats, rye]),
    forall(yield_by_farm(_, Total), Total > 0),
    best_crop(hill, barley),
    blank_form(Form),
    aggregate_all(count, harvest(_, _, _), Rows),
    length(Form, Rows).

crops(Crops) :-
    setof(Crop, Farm^Tonnes^harvest(Farm, Crop, Tonnes), Crops).

yield_by_farm(Farm, Total) :-
    bagof(Tonnes, Crop^harvest(Farm, Crop, Tonnes), Amounts),
    sum_list(Amounts, Total).

best_crop(Farm, Best) :-
    findall(Tonnes-Crop, harvest(Farm, Crop, Tonnes), Pairs),
    keysort(Pairs, Sorted),
    last(Sorted, _-Best).

% Each row has a variable of its own, to be filled in next year.
blank_form(Rows) :-
    findall(row(Farm, Crop, _), harvest(Farm, Crop, _), Rows).

harvest(hill, barley, 40).
harvest(hill, oats, 12).
harvest(marsh, rye, 25).
harvest(marsh, oats, 31).
harvest(brook, barley, 18).
