% Prints each line of a file that PlDoc does not take for a mode, and then the number of lines.

:- use_module(library(pldoc)).
:- use_module(library(pldoc/doc_modes)).

main :-
    current_prolog_flag(argv, Arguments),
    last(Arguments, File),
    read_file_to_string(File, Text, [encoding(utf8)]),
    string_lines(Text, Lines),
    forall(( member(Line, Lines), \+ catch(valid(Line), _, fail) ), writeln(Line)),
    length(Lines, Count),
    format("~d lines~n", [Count]).

valid(Line) :-
    string_codes(Line, Codes),
    process_modes([1-[0'!|Codes]], user, lines:1, [Mode], _, []),
    Mode = mode(_ is _, _),
    compile_mode(Mode, _),
    forall(( Mode = mode(Head is _, _), sub_term(Typed, Head), typed(Typed, Type) ), known(Type)).

typed(Term, Type) :-
    nonvar(Term),
    Term = Name:Type,
    var(Name).

known(list(Element)) :-
    !,
    known(Element).
known(Type) :-
    current_type(Type, _, _),
    !.
