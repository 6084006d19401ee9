/*  Holds what `hornscope read` printed to what SWI-Prolog itself reads.

    swipl same_terms.pl -- Source Printed

    Writes a line for each term of Source: `same` if Printed holds a variant of it, `differs Line`
    if not, and `unread` if SWI-Prolog cannot read it. Each printed term is matched at most once,
    and each one left over gives a line `extra`.
*/

:- module(same_terms, []).
:- use_module(library(main)).
:- use_module(library(prolog_source)).
:- initialization(main, main).

% printed(Hash, Term). Term keeps its atoms alive: the order of a dict's keys, and so its hash,
% follows their addresses.
:- dynamic printed/2.

main([Source, Printed]) :-
    load_printed(Printed),
    setup_call_cleanup(prolog_open_source(Source, In), judge_terms(In), prolog_close_source(In)),
    forall(printed(_, _), writeln(extra)).

load_printed(File) :-
    open(File, read, In, [encoding(utf8)]),
    repeat,
    read_line_to_string(In, Line),
    (   Line == end_of_file
    ->  !,
        close(In)
    ;   catch(term_string(Term, Line), _, Term = unreadable(Line)),
        variant_sha1(Term, Hash),
        assertz(printed(Hash, Term)),
        fail
    ).

% prolog_read_source_term/4 follows the operators that the source declares and imports.
judge_terms(In) :-
    repeat,
    Options = [term_position(Position), syntax_errors(error)],
    (   catch(prolog_read_source_term(In, Term, _, Options), _, fail)
    ->  (   Term == end_of_file
        ->  !
        ;   judge(Term, Position),
            follow_flag(Term),
            fail
        )
    ;   writeln(unread),
        fail
    ).

% It leaves the flags to its caller. The compiler would set them for the module being read.
follow_flag(Term) :-
    (   subsumes_term((:- set_prolog_flag(_, _)), Term),
        Term = (:- set_prolog_flag(Flag, Value)),
        memberchk(Flag, [double_quotes, back_quotes])
    ->  '$current_source_module'(Module),
        set_prolog_flag(Module:Flag, Value)
    ;   true
    ).

judge(Term, _) :-
    copy_term_nat(Term, Plain),
    variant_sha1(Plain, Hash),
    retract(printed(Hash, _)),
    !,
    writeln(same).
judge(_, Position) :-
    stream_position_data(line_count, Position, Line),
    format("differs ~d~n", [Line]).
