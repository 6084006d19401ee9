% A sink whose text is given fails when another text is written.
top :- \+ as_atom, \+ as_string, \+ as_codes, \+ without_spaces, \+ as_year.

as_atom :- format(atom(one), '~w', [other]).
as_string :- with_output_to(string("one"), write(other)).
as_codes :- format(codes(`one`), '~w', [other]).
without_spaces :- normalize_space(atom(one), ' other').
as_year :- format_time(atom(one), '%Y', 0).
