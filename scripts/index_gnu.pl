% Prints a row of the index for each built-in of GNU Prolog, as `index_swi.pl` does.

print_rows :-
    (   predicate_property(Head, built_in),
        functor(Head, Name, Arity),
        format("predicates\t~a\t~d\tsystem\t", [Name, Arity]),
        print_meta_arguments(Head),
        write('\tprotected\n'),
        fail
    ;   halt
    ).

print_meta_arguments(Head) :-
    (   predicate_property(Head, meta_predicate(Declaration))
    ->  Declaration =.. [_|Specifiers],
        maplist(print_specifier, Specifiers)
    ;   Head =.. [maplist, _|Lists]     % The longer ones declare nothing.
    ->  length(Lists, Extra),
        write(Extra),
        forall(member(_, Lists), write(?))
    ;   write(-)
    ).

print_specifier(Specifier) :-
    (   integer(Specifier), Specifier > 9
    ->  write(:)
    ;   ( integer(Specifier) ; Specifier == (:) )
    ->  write(Specifier)
    ;   write(?)
    ).
