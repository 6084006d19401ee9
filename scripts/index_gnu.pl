% Prints a row of the index for each built-in of GNU Prolog, as `index_swi.pl` does.

print_rows :-
    (   predicate_property(Head, built_in),
        functor(Head, Name, Arity),
        format("gnu\t~a\t~d\tsystem\t", [Name, Arity]),
        print_meta_arguments(Head),
        write('\tbuiltin\n'),
        fail
    ;   halt
    ).

print_meta_arguments(Head) :-
    (   predicate_property(Head, meta_predicate(Declaration))
    ->  Declaration =.. [_|Specifiers],
        maplist(print_specifier, Specifiers)
    ;   write(-)
    ).

print_specifier(Specifier) :-
    (   integer(Specifier), Specifier > 9
    ->  write(:)
    ;   ( integer(Specifier) ; Specifier == (:) )
    ->  write(Specifier)
    ;   write(?)
    ).
