% Writes every mutant of a program:  swipl mutate.pl -- Program Folder
%
% Each is the whole program with one change, in a file Folder/Kind-Number.pl.

:- initialization(main, main).

main([Program, Folder]) :-
    setup_call_cleanup(open(Program, read, In), sentences(In, Sentences), close(In)),
    forall(call_nth(mutant(Kind, Sentences, Mutant), Number),
           ( format(atom(File), '~w/~w-~d.pl', [Folder, Kind, Number]),
             setup_call_cleanup(open(File, write, Out), maplist(write_sentence(Out), Mutant), close(Out))
           )).

% A sentence is Term-Names.
sentences(In, Sentences) :-
    read_term(In, Term, [variable_names(Names)]),
    (   Term == end_of_file
    ->  Sentences = []
    ;   Sentences = [Term-Names|Rest],
        sentences(In, Rest)
    ).

write_sentence(Out, Term-Names) :-
    \+ \+ ( term_variables(Term, Variables),
            foldl(name_anonymous, Variables, Names, All),
            write_term(Out, Term, [variable_names(All), quoted(true), fullstop(true), nl(true)])
          ).

name_anonymous(Variable, Names, All) :-
    (   name_of(Variable, Names, _)
    ->  All = Names
    ;   All = ['_'=Variable|Names]
    ).

name_of(Variable, Names, Name) :-
    member(Name=Other, Names),
    Other == Variable,
    !.

mutant(drop_base_clause, Sentences, Mutant) :-
    select(Base-_, Sentences, Mutant),
    parts(Base, Head, _, _, _),
    \+ is_recursive(Base),
    once(( member(Other-_, Mutant), parts(Other, OtherHead, _, _, _),
           same_functor(Head, OtherHead), is_recursive(Other) )).
mutant(Kind, Sentences, Mutant) :-
    select(Sentence, Sentences, Changed, Mutant),
    Sentence = Term-_,
    Term \= (:- _),
    changed(Kind, Sentence, Changed).

is_recursive(Clause) :-
    parts(Clause, Head, Body, _, _),
    goal(Body, Goal, _, _),
    same_functor(Head, Goal),
    !.

changed(misspell_variable, Term-Names, Changed-[Wrong=Fresh|Names]) :-
    variable(Term, Variable, Changed, Fresh),
    name_of(Variable, Names, Name),
    atom_concat(Name, x, Wrong).
changed(Kind, Term-Names, Changed-Names) :-
    parts(Term, _, Body, Changed, NewBody),
    changed_body(Kind, Body, NewBody).

changed_body(swap_goals, Body, Changed) :-
    part(Body, (First, Others), Changed, Swapped),
    (   Others = (Second, Rest)
    ->  Swapped = (Second, First, Rest)
    ;   Swapped = (Others, First)
    ).
changed_body(misspell_predicate, Body, Changed) :-
    goal(Body, Goal, Changed, Misspelt),
    Goal =.. [Name|Arguments],
    atom_chars(Name, [First|Rest]),
    char_type(First, lower),
    Name \== is,
    atom_chars(Wrong, [First, First|Rest]),
    Misspelt =.. [Wrong|Arguments].
changed_body(swap_arguments, Body, Changed) :-
    goal(Body, Goal, Changed, Swapped),
    Goal =.. [Name|Arguments],
    append(Before, [Left, Right|After], Arguments),
    Left \== Right,
    append(Before, [Right, Left|After], Others),
    Swapped =.. [Name|Others].

%!  parts(+Clause, -Head, -Body, -Changed, -NewBody): Changed is Clause with NewBody for Body.
parts((Head :- Body), Head, Body, (Head :- New), New) :- !.
parts((Head --> Body), Head, Body, (Head --> New), New) :- !.
parts((Left => Body), Head, Body, (Left => New), New) :- !,
    ( Left = (Head, _) -> true ; Head = Left ).
parts(Fact, Fact, _, _, _) :-
    Fact \= (:- _).

%!  part(+Body, -Part, -Changed, -Hole): each body within Body, and Body with Hole in its place.
part(Body, Part, Hole, Hole) :-
    nonvar(Body),
    Part = Body.
part(Body, Part, Changed, Hole) :-
    is_control(Body),
    argument(Body, Argument, Changed, NewArgument),
    part(Argument, Part, NewArgument, Hole).

goal(Body, Goal, Changed, Hole) :-
    part(Body, Goal, Changed, Hole),
    callable(Goal),
    \+ is_control(Goal),
    \+ is_list(Goal).

is_control(Body) :-
    compound(Body),
    compound_name_arity(Body, Name, _),
    memberchk(Name, [',', ;, ->, *->, \+, {}]).

variable(Variable, Variable, Hole, Hole) :-
    var(Variable).
variable(Term, Variable, Changed, Hole) :-
    compound(Term),
    argument(Term, Argument, Changed, NewArgument),
    variable(Argument, Variable, NewArgument, Hole).

argument(Term, Argument, Changed, Hole) :-
    Term =.. [Name|Arguments],
    select(Argument, Arguments, Hole, Others),
    Changed =.. [Name|Others].
