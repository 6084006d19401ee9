% Prints rows of the index, as `index_swi.pl` does, for libraries that are read and not loaded.
%
%     swipl scripts/index_sources.pl -- swi FOLDER PREFIX
%     swipl scripts/index_sources.pl -- scryer FOLDER
%
% PREFIX is what stands before a file's path in `library(...)`. Without one, the files directly in
% FOLDER are autoloaded.

:- module(index_sources, []).

:- initialization(main, main).

:- op(700, fx, non_counted_backtracking).

main([System, Folder|Prefix]) :-
    set_stream(user_output, encoding(utf8)),
    forall(directory_member(Folder, File, [recursive(true), extensions([pl])]),
           ignore(library_rows(System, Folder, Prefix, File))),
    forall(( System == scryer, builtin(Folder, Name/Arity, Meta) ),
           row(predicates, [Name, Arity, system, Meta, builtin])).

library_rows(System, Folder, Prefix, File) :-
    directives(File, Directives),
    memberchk(module(Module, Exports), Directives),
    directory_file_path(Folder, Relative, File),
    file_name_extension(Own, pl, Relative),
    append(Prefix, [Own], Parts),
    atomic_list_concat(Parts, /, Path),
    row(libraries, [Path, Module]),
    row(modules, [Module, Path]),
    forall(exported(Exports, Indicator), export_rows(System, Path, Module, Indicator, Directives)),
    forall(( member(op(Priority, Kind, Names), Exports), listed(Names, Name) ),
           row(operators, [Path, Name, Priority, Kind])).

export_rows(System, Path, Module, Name/Arity, Directives) :-
    meta_arguments(Module, Name/Arity, Directives, Meta),
    definer(System, Module, Name/Arity, Definer),
    row(exports, [Path, Name, Arity, Definer, Meta]),
    (   System == swi, \+ sub_atom(Path, _, _, _, /)
    ->  row(predicates, [Name, Arity, Definer, Meta, autoload])
    ;   true
    ).

exported(Exports, Name/Arity) :-
    member(Export, Exports),
    (   Export = Name/Arity
    ;   Export = Name//Written, Arity is Written+2
    ),
    atom(Name).

listed(Names, Name) :-
    (   is_list(Names), Names \== []
    ->  member(Qualified, Names)
    ;   Qualified = Names
    ),
    strip_module(Qualified, _, Name).

definer(swi, Module, _, Module).
definer(scryer, Module, Name/_, Definer) :-
    (   Module == builtins
    ->  Definer = system
    ;   Module == lists, memberchk(Name, [member, maplist])
    ->  Definer = system
    ;   atom_concat(scryer_, Module, Definer)
    ).

% Scryer has these in every module; those that no file exports are instructions.
builtin(Folder, Indicator, Meta) :-
    member(Relative, ['builtins.pl', '../loader.pl']),
    directory_file_path(Folder, Relative, File),
    directives(File, Directives),
    memberchk(module(Module, Exports), Directives),
    exported(Exports, Indicator),
    meta_arguments(Module, Indicator, [meta_predicate(call(0))|Directives], Meta).
builtin(_, Name/Arity, -) :-
    member(Arity-Names,
           [ 1-[acyclic_term, atom, atomic, compound, float, ground, integer, nonvar, number, rational, var],
             2-[<, =:=, =<, ==, =\=, >, >=, @<, @=<, @>, @>=, \==, copy_term, is, keysort, sort],
             3-[arg, compare, functor]
           ]),
    member(Name, Names).

% Any argument of XPCE's predicates may hold a message that calls back.
meta_arguments(pce, _/Arity, _, Meta) :-
    Arity > 0,
    !,
    format(atom(Meta), '~*c', [Arity, 0':]).
% Scryer declares a grammar body as a closure.
meta_arguments(_, Name/Arity, _, Meta) :-
    memberchk(Name, [phrase, phrase_from_file, phrase_from_stream, phrase_to_file, phrase_to_stream]),
    between(2, 3, Arity),
    !,
    Others is Arity-1,
    format(atom(Meta), '/~*c', [Others, 0'?]).
meta_arguments(_, Name/Arity, Directives, Meta) :-
    member(meta_predicate(Heads), Directives),
    ( is_list(Heads) -> member(Head, Heads) ; comma_list(Heads, List), member(Head, List) ),
    compound(Head),
    compound_name_arguments(Head, Name, Specifiers),
    length(Specifiers, Arity),
    maplist(specifier_character, Specifiers, Characters),
    \+ maplist(==(?), Characters),
    !,
    atomic_list_concat(Characters, Meta).
meta_arguments(_, _, _, -).

specifier_character(Specifier, Character) :-
    (   integer(Specifier), Specifier > 9
    ->  Character = (:)
    ;   ( integer(Specifier) ; Specifier == (:) ; Specifier == (^) )
    ->  Character = Specifier
    ;   Specifier == (//)
    ->  Character = (/)
    ;   Character = (?)
    ).

% What cannot be read is left out.
directives(File, Directives) :-
    setup_call_cleanup(open(File, read, In, [encoding(utf8)]),
                       findall(Directive, directive(In, Directive), Directives),
                       close(In)).

directive(In, Directive) :-
    repeat,
    catch(read_term(In, Term, [module(index_sources)]), error(syntax_error(_), _), fail),
    (   Term == end_of_file
    ->  !, fail
    ;   nonvar(Term), Term = (:- Directive), nonvar(Directive)
    ).

row(Table, Fields) :-
    write(Table),
    forall(member(Field, Fields), format("\t~w", [Field])),
    nl.
