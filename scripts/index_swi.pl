% Prints rows of the index from SWI-Prolog's own reflection; `scripts/index.sh` sorts them into
% tables. A row's first field names its table.
%
%     swipl scripts/index_swi.pl -- system | libraries | library PATH | all

:- module(index_swi, [main/0]).

:- use_module(library(predicate_options), [current_predicate_option/3]).

:- if(\+ current_prolog_flag(emscripten, true)).
:- initialization(main, main).
:- endif.

main :-
    current_prolog_flag(argv, Arguments),
    set_stream(user_output, encoding(utf8)),
    print_rows(Arguments).

print_rows([system]) :-
    findall(Head, system_predicate(Head), Heads),
    maplist(system_row, Heads),
    flag_rows,
    use_module(library(dialect/swi/syspred_options)),
    forall(member(Head, Heads), option_rows(system:Head)),
    hook_rows.
print_rows([libraries]) :-
    forall(library_path(Path), writeln(Path)).
print_rows([all]) :-
    print_rows([system]),
    findall(Path, library_path(Path), Paths),
    forall(member(Path, Paths), ignore(print_rows([library, Path]))).
print_rows([library, Path]) :-
    absolute_file_name(library(Path), Found, [file_type(prolog), access(read), file_errors(fail)]),
    load_without_starting(Found),
    file_name_extension(Base, _, Found),
    file_name_extension(Base, pl, File),
    module_property(Module, file(File)),
    !,
    row(libraries, [Path, Module]),
    row(modules, [Module, Path]),
    module_property(Module, exports(Exports)),
    forall(member(Export, Exports), export_rows(Path, File, Module, Export)),
    forall(exported_operator(Module, op(Priority, Kind, Name)),
           row(operators, [Path, Name, Priority, Kind])),
    hook_rows.

% Built-ins

system_predicate(Head) :-
    set_prolog_flag(access_level, system),
    current_predicate(system:Name/Arity),
    functor(Head, Name, Arity).

system_row(Head) :-
    functor(Head, Name, Arity),
    meta_arguments(system:Head, Meta),
    (   predicate_property(system:Head, iso)
    ->  Standing = protected
    ;   Standing = builtin
    ),
    row(predicates, [Name, Arity, system, Meta, Standing]).

% Libraries

% Since version 9.2 each package has a folder of its own in `ext`. A build may have only `.qlf` files.
library_path(Path) :-
    absolute_file_name(swi(library), Root, [file_type(directory)]),
    directory_member(Root, File, [recursive(true), extensions([pl, qlf])]),
    directory_file_path(Root, Relative, File),
    file_name_extension(Base, Extension, Relative),
    ( Extension == qlf -> current_prolog_flag(emscripten, true) ; is_module_file(File) ),
    atomic_list_concat(Parts, /, Base),
    ( Parts = [ext, _|Own] -> true ; Own = Parts ),
    atomic_list_concat(Own, /, Path).

is_module_file(File) :-
    read_file_to_string(File, Text, []),
    split_string(Text, "\n", " \t\r", Lines),
    member(Line, Lines),
    string_concat(":-", Directive, Line),
    normalize_space(string(Goal), Directive),
    string_concat("module(", _, Goal),
    !.

% Some libraries start a server or a top level when they have been loaded.
load_without_starting(File) :-
    asserta(user:term_expansion((:- initialization(_)), [])),
    asserta(user:term_expansion((:- initialization(_, main)), [])),
    catch(use_module(File, []), Error, print_message(warning, Error)).

export_rows(Path, File, Module, Name/Arity) :-
    functor(Head, Name, Arity),
    defining_module(Module:Head, Definer),
    meta_arguments(Module:Head, Meta),
    row(exports, [Path, Name, Arity, Definer, Meta]),
    option_rows(Definer:Head),
    (   autoloads_from(Head, File)
    ->  row(predicates, [Name, Arity, Definer, Meta, autoload])
    ;   true
    ).

defining_module(Module:Head, Definer) :-
    (   predicate_property(Module:Head, imported_from(Origin))
    ->  (   module_property(Origin, class(system)), sub_atom(Origin, 0, _, _, $)
        ->  Definer = system
        ;   Definer = Origin
        )
    ;   Definer = Module
    ).

autoloads_from(Head, File) :-
    functor(Head, Name, Arity),
    \+ current_predicate(system:Name/Arity),
    once('$find_library'(user, Name, Arity, _, Library)),
    file_name_extension(Library, pl, File).

exported_operator(Module, Operator) :-
    module_property(Module, exported_operators(Operators)),
    member(op(Priority, Kind, Names), Operators),
    (   is_list(Names), Names \== []
    ->  member(Name, Names)
    ;   strip_module(Names, _, Name)
    ),
    Operator = op(Priority, Kind, Name).

% Options and flags. A row has one option or value, and `scripts/index.sh` joins those of a key.

option_rows(Module:Head) :-
    functor(Head, Name, Arity),
    forall(( between(1, Arity, At),
             catch(current_predicate_option(Module:Name/Arity, At, Option), _, fail),
             compound(Option),
             compound_name_arity(Option, OptionName, _) ),
           row(options, [Name, Arity, At, OptionName])).

flag_rows :-
    forall(( '$current_prolog_flag'(Flag, _, _, _, Type), flag_value(Flag, Type, Value) ),
           row(flags, [Flag, Value])).

flag_value(Flag, _, Value) :-
    few_values(Flag, Values),
    !,
    member(Value, Values).
flag_value(_, boolean, Value) :-
    !,
    member(Value, [false, true]).
flag_value(_, _, '').

few_values(autoload, [explicit, false, true, user, user_or_explicit]).
few_values(back_quotes, [chars, codes, string, symbol_char]).
few_values(double_quotes, [atom, chars, codes, string]).
few_values(occurs_check, [error, false, true]).
few_values(unknown, [error, fail, warning]).

% Hooks. Those of other modules need no rows: every clause that a program adds to a module which
% is not loaded counts as a hook.

hook_rows :-
    forall(hook(Name, Arity), row(hooks, [Name, Arity])).

hook(Name, Arity) :-
    member(Property, [multifile, dynamic]),
    predicate_property(user:Head, Property),
    \+ predicate_property(user:Head, imported_from(_)),
    functor(Head, Name, Arity).

% Rows

% One character an argument; a lone `-` for a predicate that is no meta-predicate.
meta_arguments(system:thread_create(_, _, _), '0?:') :-      % for its option at_exit/1
    !.
meta_arguments(Head, Meta) :-
    (   predicate_property(Head, meta_predicate(Declaration)),
        Declaration =.. [_|Specifiers],
        maplist(specifier_character, Specifiers, Characters),
        \+ maplist(==(?), Characters)
    ->  atomic_list_concat(Characters, Meta)
    ;   % It can find its caller's predicates, and does not say by which argument.
        Head = Module:Plain,
        Module \== system,
        defining_module(Head, Definer),
        Definer \== system,
        compound(Plain),
        predicate_property(Head, transparent),
        \+ predicate_property(Head, meta_predicate(_))
    ->  functor(Plain, _, Arity),
        format(atom(Meta), '~*c', [Arity, 0':])
    ;   Meta = (-)
    ).

specifier_character(Specifier, Character) :-
    (   ( integer(Specifier) ; Specifier == (:) ; Specifier == (^) )
    ->  Character = Specifier
    ;   Specifier == (//)
    ->  Character = (/)
    ;   Character = (?)
    ).

row(Table, Fields) :-
    write(Table),
    forall(member(Field, Fields), format("\t~w", [Field])),
    nl.
