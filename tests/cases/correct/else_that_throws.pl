% The last branch is there for the error that it throws.
:- module(else_that_throws, [joined/3]).

%!  joined(+Parts, +As, -Text:atom) is det.

joined(Parts, As, Text) :-
    (   As == atom
    ->  atomic_list_concat(Parts, Text)
    ;   As == string
    ->  atomics_to_string(Parts, Text)
    ;   must_be(oneof([atom, string]), As)
    ).
