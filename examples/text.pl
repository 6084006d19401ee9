% Atoms, strings and code lists: settings read from a line, and words taken apart.

:- initialization(top).

top :-
    settings("width = 80; title = Tide Table; depth = 3", Settings),
    memberchk(width-80, Settings),
    memberchk(title-Title, Settings),
    slug(Title, Slug),
    rotate(Slug, Secret),
    rotate(Secret, Slug),
    caption(Slug, "tide-table (10)").

settings(Line, Settings) :-
    split_string(Line, ";", " ", Fields),
    maplist(field, Fields, Settings).

field(Field, Key-Value) :-
    split_string(Field, "=", " ", [Name, Text]),
    atom_string(Key, Name),
    (   number_string(Number, Text)
    ->  Value = Number
    ;   Value = Text
    ).

slug(Title, Slug) :-
    downcase_atom(Title, Lower),
    atomic_list_concat(Words, ' ', Lower),
    atomic_list_concat(Words, -, Slug).

% Moves each small letter half way round the alphabet.
rotate(Plain, Rotated) :-
    atom_codes(Plain, Codes),
    maplist(rotate_code, Codes, Moved),
    atom_codes(Rotated, Moved).

rotate_code(Code, Moved) :-
    (   between(0'a, 0'z, Code)
    ->  Moved is 0'a + (Code - 0'a + 13) mod 26
    ;   Moved = Code
    ).

caption(Word, Caption) :-
    atom_length(Word, Length),
    format(string(Caption), "~w (~d)", [Word, Length]).
