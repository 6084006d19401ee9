//! Files that do not load each other, and still have to do with each other in a run.

use hornscope::{CheckOptions, DomainKind, Options};

use crate::projects::Files;

fn files(texts: &[&str]) -> Files {
    let file = |(at, text): (usize, &&str)| (format!("f{at}.pl"), text.to_string());
    Files(texts.iter().enumerate().map(file).collect())
}

/// Whether `target/1` of the last file that has one may be called with an integer, and succeed.
fn is_reached(texts: &[&str]) -> bool {
    let mut options = Options::default();
    options.domain = DomainKind::Types;
    let analysis = files(texts).load().analyze(&options).unwrap();
    let mut targets =
        analysis.predicates.iter().filter(|it| (&*it.name, it.arity) == ("target", 1));
    let successes = targets.next_back().unwrap().patterns.iter().flat_map(|it| &it.success);
    successes.into_iter().any(|it| ["(any)", "(integer)"].contains(&it.text.as_str()))
}

const SCRIPT: &str = ":- initialization(main).  main :- target(a).  target(_).";
const MODULE: &str = ":- module(b, [go/0]).  go :- target(a).  target(_).";

#[test]
fn a_name_that_is_data_reaches_a_script_by_any_kind_of_call() {
    let data = ":- module(a, [run/0]).  goal(target(1)).  name(target).";
    for rest in [
        "run :- goal(G), call(G).",
        "run :- name(N), apply(N, [1]).",
        "run :- goal(G), format(\"~@\", [G]).",
        "run :- goal(G), maplist(call, [G]).",
        "run :- goal(G), assertz((later :- G)), later.",
        "run :- goal(G), call(G).  target.",
        "run :- goal(G), user:G.  target(own).",
    ] {
        assert!(is_reached(&[&format!("{data}\n{rest}"), SCRIPT]), "{rest}");
    }
    assert!(!is_reached(&[&format!("{data}\nrun :- goal(G), format(\"~w\", [G])."), SCRIPT]));
}

#[test]
fn a_module_that_is_data_is_reached_by_a_computed_qualifier() {
    let data = ":- module(a, [run/0]).  goal(target(1)).";
    for (rest, reaches) in [
        ("home(b).  run :- home(M), goal(G), M:G.", true),
        ("run :- current_module(M), goal(G), M:G.", true),
        ("home(c).  run :- home(M), goal(G), M:G.", false),
    ] {
        assert_eq!(is_reached(&[&format!("{data}\n{rest}"), MODULE]), reaches, "{rest}");
    }
}

#[test]
fn a_closure_travels_through_the_system() {
    for (send, receive, arrives) in [
        ("nb_setval(k, G)", "go :- nb_getval(k, G), G.", true),
        ("K = k, nb_setval(K, G)", "go :- nb_getval(k, G), G.", true),
        ("thread_send_message(main, G)", "go :- thread_get_message(G), G.", true),
        ("broadcast(job(G))", "go :- listen(job(G), G).", true),
        ("create_prolog_flag(k, G, [type(term)])", "go :- current_prolog_flag(k, G), G.", true),
        ("print_message(help, job(G))", "go.  user:message_hook(job(G), _, _) :- G.", true),
        ("put_attr(X, a, G), X = 1", "go.  attr_unify_hook(G, _) :- G.", true),
        ("nb_setval(other, G)", "go :- member(K, [k]), nb_getval(K, G), G.", false),
    ] {
        let receiver = format!(":- module(a, [go/0]).  {receive}");
        let sender = format!(":- module(b, [run/0]).  run :- G = b:target(1), {send}.  target(_).");
        assert_eq!(is_reached(&[&receiver, &sender]), arrives, "{send}");
    }
}

#[test]
fn what_another_file_may_assert_or_compile_gives_no_finding() {
    let store = ":- dynamic seen/1.  seen(none).  next(Y) :- seen(X), X \\== none, Y is X + 1.";
    let writer = ":- module(a, [init/0]).  fact(seen(1)).  init :- fact(F),";
    let lambda = ":- module(b, [run/1]).  run(L) :- Y = 1, maplist([X]>>(X = Y), [L]), var(L).";
    for texts in [
        [format!("{writer} assertz(user:F)."), format!(":- next(_).  {store}")],
        [
            format!("{writer} home(M), assertz(M:F).  home(b)."),
            format!(":- module(b, [next/1]).  {store}"),
        ],
        [":- module(a, []).  :- use_module(library(yall)).".to_owned(), lambda.to_owned()],
    ] {
        let checked = files(&[&texts[0], &texts[1]]).load().check(&CheckOptions::default());
        let findings = checked.unwrap().findings;
        assert!(findings.is_empty(), "{texts:?}: {findings:?}");
    }
}
