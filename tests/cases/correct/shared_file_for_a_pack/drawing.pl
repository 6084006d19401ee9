% Two modules load this file. Only the one that has the pack draws.
label(Name, Label) :- atom_concat(Name, ':', Label).

draw(Name) :- label(Name, Label), paint_on_canvas(Label).
