//! What `types` knows of texts, integers, dicts, containers and the standard libraries.

use hornscope::{LoadOptions, Options, Project};

/// The line of `p` in the signatures of a program, run from a query.
fn line(text: &str, query: &str) -> String {
    let mut loading = LoadOptions::default();
    loading.queries.push(query.to_owned());
    let project = Project::from_text("p.pl", text, &loading).unwrap();
    let lines = project.signatures(&Options::default()).unwrap().lines;
    let own = lines.iter().map(ToString::to_string).filter(|it| it.starts_with("%! p("));
    own.collect::<Vec<_>>().join(" ").replace("%! ", "")
}

#[test]
fn an_output_has_the_type_that_its_mode_gives() {
    for (body, expected) in [
        ("atom_codes(abc, X)", "list(integer)) is det"),
        ("atom_codes(X, [0'a])", "atom) is det"),
        ("atom_concat(a, b, X)", "atom) is det"),
        ("string_concat(a, b, X)", "string) is det"),
        ("sum_list([1, 2], X)", "integer) is det"),
        ("sum_list([1, 2.5], X)", "number) is det"),
        ("X = _{a: 1, b: x}.a", "integer) is det"),
        ("D = _{a: 1}.put(b, \"s\"), X = D.b", "string) is det"),
        ("D = _{a: 1}, X = D.get(c, 2.5)", "float) is det"),
        ("dict_create(D, _, [a=1]), X = D.put([b=2])", "dict) is det"),
        ("dict_pairs(X, _, [a-1]), is_dict(X)", "dict) is det"),
        ("dict_create(D, _, []), ( is_dict(D) -> X = 1 ; X = none )", "integer) is det"),
        (
            "empty_assoc(A), put_assoc(k, A, 1, B), put_assoc(j, B, 2, C), get_assoc(k, C, X)",
            "integer) is semidet",
        ),
        ("list_to_assoc([a-\"s\"], A), assoc_to_values(A, X)", "list(string)) is det"),
        ("option(size(X), [name(n), size(3)], 0)", "integer) is det"),
        ("phrase((blanks, digits(_), eos), `12`, X)", "list) is semidet"),
        ("phrase(string_without(`,`, _), `a,b`, X)", "list(integer)) is det"),
        ("format(atom(X), '~w', [a])", "atom) is det"),
        ("format(codes(X), '~w', [a])", "list(integer)) is det"),
        ("with_output_to(string(X), write(a))", "string) is det"),
        ("absolute_file_name(a, X, [access(read)])", "atom) is det"),
        ("absolute_file_name(a, X, [file_errors(fail)])", "atom) is semidet"),
        ("statistics(cputime, X)", "float) is det"),
        ("findall(1, q(_), L), max_list([0|L], X)", "integer) is det"),
        ("findall(1, q(_), L), max_list(L, X)", "integer) is semidet"),
        ("q(T), arg(2, T, X)", "float) is multi"),
    ] {
        let text = format!(
            ":- use_module(library(dcg/basics)).  p(X) :- {body}.  q(f(a, 1.0)).  q(g(b, 2.0))."
        );
        assert_eq!(line(&text, "p(X)"), format!("p(-X:{expected}."), "{body}");
    }
}

#[test]
fn constants_and_signs_prove_that_clauses_cover_a_call() {
    let factorial = "p(0, 1).  p(N, F) :- N > 0, M is N - 1, p(M, G), F is N * G.";
    assert_eq!(line(factorial, "p(5, F)"), "p(+N:integer, -F:integer) is det.");
    assert_eq!(line(factorial, "length([a], N), p(N, F)"), "p(+N:integer, -F:integer) is det.");
    assert_eq!(line(factorial, "N is 1 - 3, p(N, _)"), "p(+N:integer, -F) is failure.");
    let table = "p(1, one).  p(2, two).";
    assert!(line(table, "member(N, [1, 2]), p(N, _)").ends_with("is det."));
    assert!(line(table, "member(N, [1, 3]), p(N, _)").ends_with("is semidet."));
}

#[test]
fn groundness_passes_along_dependencies() {
    let text = "p(X) :- pair(X, Y, Z), Y = a, Z = b.  pair(Y-Z, Y, Z) :- dif(Y, Z).";
    assert_eq!(line(text, "p(X)"), "p(-X:pair) is nondet.");
    let text = "p(L) :- front(L, T), T = [].  front([a|T], T).  front([b|L], T) :- front(L, T).";
    assert_eq!(line(text, "p(X)"), "p(-L:list(oneof([a,b]))) is multi.");
}

#[test]
fn a_difference_list_has_its_type_once_its_end_has() {
    let leaves = "leaves(l(N)) --> [N].  leaves(n(L, R)) --> leaves(L), leaves(R).";
    for (body, expected) in [
        ("phrase(leaves(n(l(1), n(l(2), l(3)))), X)", "-X:list(integer)"),
        ("leaves(l(1), X, T), T = [2.5]", "-X:list(number)"),
        ("leaves(l(1), X, T), T = end", "-X:ground"),
        ("leaves(l(1), X, _)", "-X:compound"),
    ] {
        let line = line(&format!("p(X) :- {body}.  {leaves}"), "p(X)");
        assert!(line.starts_with(&format!("p({expected})")), "{body}: {line}");
    }
    let same = "p(X) :- same(X, Y), Y = 1.  same(X, X) :- true.  same(Y, Y).";
    assert_eq!(line(same, "p(X)"), "p(-X:integer) is multi.");
}

#[test]
fn generated_predicates_have_types() {
    let record = ":- use_module(library(record)).  :- record point(x:integer=0, label:atom=none).
        p(X) :- make_point([x(3)], P), set_label_of_point(a, P, Q), point_x(Q, X).";
    assert!(line(record, "p(X)").starts_with("p(-X:integer)"));
    let setting = ":- use_module(library(settings)).  :- setting(port, nonneg, 80, 'The port').
        p(X) :- setting(port, X).";
    assert_eq!(line(setting, "p(X)"), "p(-X:integer) is det.");
    let stored =
        ":- use_module(library(persistency)).  :- persistent score(who:atom, points:integer).
        p(X) :- score(_, X).";
    assert_eq!(line(stored, "p(X)"), "p(-X:integer) is nondet.");
    let untyped = ":- use_module(library(persistency)).  :- persistent seen(_Who).
        p(X) :- assert_seen(X).";
    assert_eq!(line(untyped, "p(X)"), "p(-X) is det.");
}

#[test]
fn a_clause_does_not_get_the_calls_that_an_earlier_one_commits_to() {
    for (clauses, call, expected) in [
        ("q(X, Y) :- ( integer(X) -> Y = X ; true ).", "q(1, X)", ":integer"),
        ("q(X, Y) :- var(X), !, Y = 1.  q(_, _).", "q(_, X)", ":integer"),
        ("q(X, 1) :- var(X), !.  q(X, X).", "read(T), q(T, X)", ":nonvar"),
        ("q(X, X) :- is_list(X), !.  q(_, _).", "q([1], X)", ":list(integer)"),
        ("q(f(X), X) :- !.  q(_, _).", "q(f(1), X)", ":integer"),
        ("q(a, 1) :- !.  q(b, 2) :- !.  q(_, _).", "member(K, [a, b]), q(K, X)", ":integer"),
        ("q(a, 1) :- !.  q(X, X).", "member(K, [a, 2]), q(K, X)", ":integer"),
        ("q([], Y) => Y = 1.  q(_, _) => true.", "q([], X)", ":integer"),
        ("q(X) --> {var(X)}, !, {X = 1}.  q(_) --> [].", "q(X, [], _)", ":integer"),
        ("", "Y = a, when((ground(X) ; ground(Y)), X = 1)", ":integer"),
        // Each of these calls gets past the first clause.
        ("q(a, 1) :- !.  q(_, _).", "member(K, [a, b]), q(K, X)", ""),
        ("q(a, b, 1) :- !.  q(_, _, _).", "q(K, K, X)", ""),
        ("q(a, Y) => Y = 1.  q(_, _) => true.", "q(_, X)", ""),
        ("q(f(K, K), 1) :- !.  q(_, _).", "member(K, [a, b]), q(f(a, K), X)", ""),
        ("q(K, L, 1) :- atom(K), L = K, !.  q(_, _, _).", "q(_, a, X)", ""),
        ("q(a, 1) :- !.  q(_, _).", "freeze(K, fail), q(K, X)", ""),
        (":- dynamic q/2.  q(a, 1) :- !.  q(_, _).", "q(a, X)", ""),
        (":- if(random(2) > 0).  q(a, 1) :- !.  :- else.  q(_, _).  :- endif.", "q(a, X)", ""),
    ] {
        let line = line(&format!("p(X) :- {call}.  {clauses}"), "p(X)");
        assert!(line.starts_with(&format!("p(-X{expected}) ")), "{clauses}: {line}");
    }
}
