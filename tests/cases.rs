//! The programs of `tests/cases`. Those in `claims` and `printed` are run by the oracle tests too.

#[path = "support/command.rs"]
mod command;

use std::path::{Path, PathBuf};

use command::{hornscope, programs, stem, text};

fn cases(folder: &str) -> Vec<PathBuf> {
    let cases = programs(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder));
    assert!(!cases.is_empty());
    cases
}

fn dialect(path: &Path) -> &'static str {
    if text(path).contains("gnu") { "--dialect=gnu" } else { "--dialect=swi" }
}

#[test]
fn a_correct_program_has_no_finding() {
    for path in cases("correct") {
        let run = hornscope(&["check", text(&path), dialect(&path), "--format=short"], "");
        assert_eq!((run.status, run.out.as_str()), (0, ""), "{path:?}");
    }
}

#[test]
fn what_is_not_followed_is_listed() {
    for path in cases("assumed") {
        let json =
            hornscope(&["analyze", text(&path), "--entry=top/0", "--format=json"], "").json();
        let mut kinds = json["assumptions"].as_array().unwrap().iter().map(|it| &it["kind"]);
        assert!(kinds.any(|kind| kind == stem(&path)), "{path:?}: {}", json["assumptions"]);
    }
}

#[test]
fn what_is_followed_is_not_listed() {
    let is_followed =
        |path: &PathBuf| ["changed_", "_aliases"].iter().any(|it| stem(path).contains(it));
    for path in cases("claims").into_iter().filter(is_followed) {
        let json =
            hornscope(&["analyze", text(&path), "--entry=top/0", "--format=json"], "").json();
        let mut kinds = json["assumptions"].as_array().unwrap().iter().map(|it| &it["kind"]);
        assert!(kinds.all(|kind| kind != "unfollowed-builtin"), "{path:?}");
    }
}

#[test]
fn gnu_prolog_has_its_own_ways() {
    let expected = ["%! d is semidet.", "%! top is nondet.", "%! p("];
    for (path, line) in cases("gnu").iter().zip(expected) {
        let lines =
            hornscope(&["signatures", text(path), "--dialect=gnu", "--entry=top/0"], "").ok();
        assert!(lines.contains(line), "{path:?}: {lines}");
    }
}

#[test]
fn souffle_gets_no_name_that_it_reserves() {
    let args = ["datalog", "tests/cases/printed/souffle_names.pl", "--format=souffle"];
    let printed = hornscope(&args, "").ok();
    for name in ["linux", "unix", "fold", "recursive_iteration_cnt"] {
        assert!(printed.contains(&format!(".decl {name}_2(")), "{printed}");
    }
}

#[test]
fn scryer_has_its_own_text_and_libraries() {
    let program = r#":- module(m, [top/1]).  :- use_module(library(lists)).  :- use_module(library(clpz)).
        top(C) :- "ab" = [C|_], maplist(q, [C]), _ #= 1, '$cpu_now'(_).  q(_)."#;
    let lines = hornscope(&["signatures", "-", "--dialect=scryer"], program).ok();
    assert!(lines.contains("%! q(+Atom:oneof([a])) is det."), "{lines}");
    let found = hornscope(&["check", "-", "--dialect=scryer"], "top :- append([], [], _).").out;
    assert!(found.contains("append/3 is not defined"), "{found}");
}
