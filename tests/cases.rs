//! The programs of `tests/cases`. Those in `claims` and `printed` are run by the oracle tests too.

#[path = "support/command.rs"]
mod command;

use std::path::{Path, PathBuf};

use command::{hornscope, programs, stem, text};
use serde_json::Value;

fn cases(folder: &str) -> Vec<PathBuf> {
    let cases = programs(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder));
    assert!(!cases.is_empty());
    cases
}

fn dialect(path: &Path) -> &'static str {
    if text(path).contains("gnu") { "--dialect=gnu" } else { "--dialect=swi" }
}

#[test]
fn a_correct_program_has_only_the_findings_that_its_prolog_gives_too() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/correct");
    for path in std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
        let expected =
            Vec::from_iter((stem(&path) == "gnu_redefinition").then_some("redefined-predicate"));
        let found = findings(&["check", text(&path), dialect(&path)]);
        assert_eq!(Vec::from_iter(found.iter().map(|it| &it["code"])), expected, "{path:?}");
    }
}

#[test]
fn a_foreign_file_has_one_finding_that_names_the_setting() {
    for (path, setting) in
        cases("foreign").iter().zip(["`operators`", "`exclude`", "`--dialect`", "`exclude`"])
    {
        let [only] = &findings(&["check", text(path)])[..] else { panic!("{path:?}") };
        assert!(
            only["code"] == "other-dialect" && only["help"].as_str().unwrap().contains(setting),
            "{only}"
        );
    }
}

/// Those that are not found yet are pinned too.
#[test]
fn a_fault_is_found_on_its_line_and_its_mend_is_silent() {
    for row in include_str!("cases/faulty.tsv").lines().skip(1) {
        let [name, lines, query, is_found] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let of = |path: &str| match query {
            "-" => findings(&["check", path]),
            _ => findings(&["check", path, "--query", query]),
        };
        let (path, twin) = (
            format!("tests/cases/faulty/{name}.pl"),
            format!("tests/cases/faulty/{name}.fixed.pl"),
        );
        let is_on_line = |it: &Value| {
            it["file"] == *path
                && (lines == "-"
                    || lines.split(',').any(|line| it["line"] == line.parse::<u64>().unwrap()))
        };
        assert_eq!(of(&path).iter().any(is_on_line), is_found == "yes", "{name}");
        assert!(query == "-" || of(&twin).is_empty(), "{twin}");
    }
}

fn findings(arguments: &[&str]) -> Vec<Value> {
    hornscope(&[arguments, &["--format=json"]].concat(), "").json()["findings"]
        .as_array()
        .unwrap()
        .clone()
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

#[test]
fn what_scryer_expands_away_is_not_undefined() {
    let program = ":- non_counted_backtracking top/0.  top :- get_atts(_, other, size(_)).";
    assert_eq!(hornscope(&["check", "-", "--dialect=scryer", "--format=short"], program).ok(), "");
}
