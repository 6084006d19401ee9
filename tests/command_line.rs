//! The contract of the commands: output, messages and exit status.

#[path = "support/command.rs"]
mod command;

use std::fs;
use std::process::{Command, Stdio};

use command::{hornscope, suite, text};
use serde_json::json;

const APPEND: &str = "append([], Y, Y).\nappend([U|X], Y, [U|Z]) :- append(X, Y, Z).\n";
const SAME: &str = "same(X,X). main :- same(a,P), same(_,Q), keep(P,Q). keep(_,_).";

/// Figures that vary between runs stay out of snapshots.
fn snapshot(name: &str, text: &str) {
    let steady: Vec<&str> = text.lines().filter(|line| !line.starts_with("time ")).collect();
    insta::with_settings!({snapshot_path => "../snapshots/commands", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, steady.join("\n"));
    });
}

#[test]
fn analyze_gives_the_documented_json() {
    let output = hornscope(
        &["analyze", "-", "--entry", "append(any,any,ground)", "--format", "json"],
        APPEND,
    )
    .json();
    let pattern = json!({
        "call": {"text": "A3", "args": ["any", "any", "ground"]},
        "success": {"text": "A1 & A2 & A3", "args": ["ground", "ground", "ground"]},
    });
    let predicate = json!({"module": "user", "name": "append", "arity": 3, "file": "<stdin>", "line": 1, "patterns": [pattern]});
    let expected = json!({
        "version": 1, "domain": "pos", "engine": "magic", "variants": "multi", "entries": ["given"],
        "predicates": [predicate], "assumptions": [], "widened": [], "diagnostics": [],
    });
    assert_eq!(output, expected);
}

#[test]
fn stats_are_the_only_thing_that_varies() {
    let run = |extra: &[&str]| {
        hornscope(
            &[&["analyze", "examples", "--domain", "types", "--format", "json"], extra].concat(),
            "",
        )
    };
    assert_eq!(run(&["--jobs", "1"]).ok(), run(&["--jobs", "4"]).ok());
    let stats = &run(&["--stats", "--engine", "chaotic"]).json()["stats"];
    assert!(
        ["load_ms", "solve_ms", "steps", "scans"].iter().all(|key| stats[key].as_f64() > Some(0.0)),
        "{stats}"
    );
}

#[test]
fn each_format_is_as_reviewed() {
    let program = "main :- ( len([a], N) -> 'odd\\tname'(N) ; call(_) ).\nlen([], 0).\nlen([_|T], N) :- len(T, M), N is M+1.\n'odd\\tname'(_).\n";
    for (name, args) in [
        ("analyze", &["analyze", "--points", "--domain", "shfr"][..]),
        ("magic", &["magic"]),
        ("magic_supplementary", &["magic", "--supplementary"]),
        ("export_prolog", &["export", "--format", "prolog"]),
        ("export_asp", &["export", "--format", "asp"]),
        ("export_souffle", &["export", "--format", "souffle"]),
        ("datalog_souffle", &["datalog", "--format", "souffle"]),
    ] {
        snapshot(name, &hornscope(&[args, &["-", "--entry", "main/0"]].concat(), program).ok());
    }
}

#[test]
fn compare_shows_the_precision_that_monovariance_loses() {
    let args = [
        "compare",
        "-",
        "--entry",
        "main/0",
        "--domain",
        "ground",
        "--left",
        "magic:mono",
        "--right",
        "top-down:multi",
    ];
    let run = hornscope(&args, SAME);
    assert_eq!(run.status, 1);
    snapshot("compare", &run.out);
    let output = hornscope(&[&args[..], &["--format", "json"]].concat(), SAME).json();
    assert_eq!((&output["agree"], &output["compared"]), (&json!(false), &json!(3)));
    let last = output["differences"].as_array().unwrap().last().unwrap();
    assert_eq!((&last["predicate"], &last["relation"]), (&json!("keep/2"), &json!("less-precise")));
}

#[test]
fn compare_gives_a_row_for_each_program_and_domain() {
    let suite = suite();
    let paths: Vec<&str> = suite[..3].iter().map(|path| text(path)).collect();
    let output = hornscope(&[&["compare", "--domain", "pos,types"], &paths[..]].concat(), "").ok();
    assert_eq!(output.lines().filter(|line| line.contains("   agree   ")).count(), 6, "{output}");
}

#[test]
fn a_syntax_error_is_shown_and_reading_goes_on() {
    let run = hornscope(&["read", "-"], "a :- b, c.\nbroken(a b).\n- .\n");
    assert_eq!((run.status, run.out.as_str()), (1, ":-(a,','(b,c)).\n'-'.\n"));
    assert!(run.err.contains("<stdin>:2:10") && run.err.contains("broken(a b)."), "{}", run.err);
}

/// The modes of the calls of the last predicate, and the rules that gave the entries.
fn calls(flags: &[&str], program: &str) -> serde_json::Value {
    let args = [&["analyze", "-", "--domain", "types", "--format", "json"], flags].concat();
    let json = hornscope(&args, program).json();
    let patterns = json["predicates"].as_array().unwrap().last().unwrap()["patterns"].as_array();
    let calls: Vec<_> = patterns.unwrap().iter().map(|it| &it["call"]["args"]).collect();
    json!([json["entries"], calls])
}

#[test]
fn a_query_is_an_entry_with_real_terms() {
    let program = ":- module(m, [twice/2, op(700, xfx, twice)]).  X twice f(X, X).";
    for (query, modes) in [
        ("twice(X, Y)", ["free", "free"]),
        ("?- [a, b] twice Y.", ["ground", "free"]),
        ("length(L, 2), m:twice(L, _)", ["nonvar", "free"]),
    ] {
        assert_eq!(calls(&["--query", query], program), json!([["queries"], [modes]]), "{query}");
    }
}

#[test]
fn documented_modes_are_trusted_on_request() {
    let program = ":- module(m, [go/2]).\n%! go(++X, -Y) is det.\ngo(X, Y) :- p(X, Y).  p(X, X).";
    assert_eq!(calls(&[], program), json!([["exports"], [["any", "any"]]]));
    assert_eq!(calls(&["--trust-modes"], program), json!([["exports"], [["ground", "free"]]]));
    let says_so =
        |args: &[&str]| hornscope(args, program).ok().contains("with PlDoc lines only as");
    assert!(says_so(&["signatures", "-"]) && !says_so(&["analyze", "-"]));
}

#[test]
fn an_entry_takes_the_types_that_signatures_prints() {
    let entry = "p(boolean,oneof([a]),nonneg,pair)";
    let lines = hornscope(&["signatures", "-", "--entry", entry], "p(A, B, C, D).").ok();
    assert!(lines.contains("+A:boolean, +B:atom, +C:integer, +D:pair"), "{lines}");
}

#[test]
fn an_assumption_is_stated_once_for_all_its_places() {
    let printed = hornscope(&["analyze", "-"], "p(G) :- G.\nq(G) :- G.").ok();
    assert!(printed.ends_with("by input\n%     <stdin>:1:9\n%     <stdin>:2:9\n"), "{printed}");
}

#[test]
fn directives_that_reach_little_are_not_left_to_pass_for_the_entries() {
    let idle: String = (0..20).map(|at| format!("idle{at}.\n")).collect();
    let output = hornscope(&["analyze", "-"], &format!("{idle}limit(_).\n:- limit(5)."));
    assert!(output.out.contains("% The directives reach only 1 of 21 predicates"));
}

#[test]
fn what_a_library_is_taken_to_do_is_listed() {
    for (program, kind) in [
        ("run(Goals) :- maplist(call, Goals).", "unknown-goal"),
        ("run(Goals) :- maplist(once, Goals).", "unknown-goal"),
        (":- use_module(library(apply_macros)).\nmaplist(_, _).", "expanded-term"),
        ("p(D) :- D = t{a: 1}, setarg(1, D, u).", "unfollowed-builtin"),
        (":- persistent(stock(count:integer)).", "declared-type"),
        ("p :- set_setting_default(limit, on).", "declared-type"),
        (":- table p/0.\np :- untable(p/0).", "changed-predicate"),
        (
            ":- use_module(library(apply), [maplist/2 as all]).\nrun :- all(atom, []).",
            "renamed-import",
        ),
    ] {
        let json = hornscope(&["analyze", "-", "--format", "json"], program).json();
        let mut kinds = json["assumptions"].as_array().unwrap().iter().map(|it| &it["kind"]);
        assert!(kinds.any(|it| it == kind), "{program}");
    }
}

#[test]
fn a_documented_line_that_is_not_proved_is_told_what_it_lacks() {
    let program = "%! size(+L, -N) is det.\nsize([], 0).  size([_|T], s(N)) :- size(T, N).
%! typed(+L:list, -N) is det.\ntyped(L, N) :- size(L, N).
%! first(+L, -X) is det.\nfirst([X|_], X).";
    let json = hornscope(&["signatures", "-", "--documented", "--format", "json"], program).json();
    let rows = json["documented"].as_array().unwrap().iter();
    let rows: Vec<_> = rows.map(|it| json!([it["proved"], it["holds_for"]])).collect();
    let list = json!([{"argument": 1, "type": "list"}]);
    assert_eq!(json!(rows), json!([[false, list], [true, []], [false, []]]));
}

#[test]
fn a_documented_grammar_rule_is_not_told_what_to_leave() {
    let program = "%! skip// is det.\nskip --> [].\n%! same(?A, ?B) is det.\nsame(A, A).";
    let json = hornscope(&["signatures", "-", "--documented", "--format", "json"], program).json();
    let rows = json["documented"].as_array().unwrap().iter();
    assert_eq!(json!(Vec::from_iter(rows.map(|it| &it["proved"]))), json!([true, false]));
}

#[test]
fn what_cannot_be_done_gets_one_message_and_status_2() {
    let wide = format!("p({}).", (0..30).map(|at| format!("X{at}")).collect::<Vec<_>>().join(","));
    for (args, input, words) in [
        (&["analyze", "examples/qsrot.pl"][..], "", "did you mean `examples/qsort.pl`?"),
        (&["analyze", "-", "--entry", "apend/3"], APPEND, "did you mean `append/3`?"),
        (&["analyze", "-", "--entry", "append/2"], APPEND, "did you mean `append/3`?"),
        (&["analyze", "-", "--entry", "append(any,"], APPEND, "cannot read the entry"),
        (&["analyze", "-", "--entry", "append(any,any,grond)"], APPEND, "`grond` is not one of"),
        (&["analyze", "-", "--entry", "append([a],_,_)"], APPEND, "use --query"),
        (&["analyze", "-", "--query", "apend([a], _, _)"], APPEND, "did you mean `append/3`?"),
        (&["analyze", "-", "--query", "append([a], "], APPEND, "cannot read the query"),
        (&["analyze", "-", "--entry", "append/99999999999"], APPEND, "expected NAME/ARITY"),
        (
            &["analyze", "-", "--order", "any", "--domain", "shfr"],
            APPEND,
            "closed under substitution",
        ),
        (&["datalog", "-"], &wide, "clause 1 of p/30 (<stdin>:1)"),
        (
            &["export", "-", "--out", "no/such/folder.pl"],
            APPEND,
            "cannot write `no/such/folder.pl`",
        ),
    ] {
        let run = hornscope(args, input);
        assert_eq!(
            (run.status, run.out.as_str(), run.err.lines().count()),
            (2, "", 1),
            "{}",
            run.err
        );
        assert!(run.err.contains(words), "{}", run.err);
    }
}

#[test]
fn a_failed_export_leaves_the_earlier_files_whole() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("facts.pl");
    fs::write(&out, "earlier").unwrap();
    assert_eq!(
        hornscope(&["export", "-", "--entry", "nothing/0", "--out", text(&out)], APPEND).status,
        2
    );
    assert_eq!(fs::read_to_string(&out).unwrap(), "earlier");

    // The last of Soufflé's files cannot be written, so the first is not replaced either.
    let declarations = folder.path().join("hornscope.dl");
    fs::write(&declarations, "earlier").unwrap();
    fs::create_dir(folder.path().join("calls.facts")).unwrap();
    assert_eq!(
        hornscope(&["export", "-", "--format", "souffle", "--out", text(folder.path())], APPEND)
            .status,
        2
    );
    assert_eq!(fs::read_to_string(&declarations).unwrap(), "earlier");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn no_output_replaces_the_program() {
    let folder = tempfile::tempdir().unwrap();
    let (program, facts) = (folder.path().join("append.pl"), folder.path().join("facts.pl"));
    fs::write(&program, APPEND).unwrap();
    let roundabout = folder.path().join(".").join("append.pl");
    let writers = [
        ("export", "--out"),
        ("datalog", "--out"),
        ("report", "--out"),
        ("check", "--write-baseline"),
    ];
    for (command, flag) in writers {
        let run = hornscope(&[command, text(folder.path()), flag, text(&roundabout)], "");
        assert_eq!(run.status, 2, "{command}");
        assert_eq!(fs::read_to_string(&program).unwrap(), APPEND, "{command}");
    }
    for _ in 0..2 {
        assert_eq!(
            hornscope(&["export", text(folder.path()), "--out", text(&facts)], "").status,
            0
        );
    }
}

#[test]
fn souffle_facts_escape_what_would_break_a_line() {
    let folder = tempfile::tempdir().unwrap();
    hornscope(
        &["export", "-", "--format", "souffle", "--out", text(folder.path())],
        "'a\\tb\\nc\\\\'(x).",
    )
    .ok();
    assert_eq!(
        fs::read_to_string(folder.path().join("success_pattern.facts")).unwrap(),
        "user\ta\\tb\\nc\\\\\t1\t1\t1\tground\n"
    );
    assert!(
        fs::read_to_string(folder.path().join("hornscope.dl"))
            .unwrap()
            .contains(".input success_pattern\n")
    );
}

#[test]
fn printed_names_collide_with_nothing() {
    let printed = hornscope(&["magic", "-"], "cleanup(a, b).  p(a).  call_p(b).").ok();
    for clause in [
        "cleanup(a,b) :- call_cleanup_2(a,b).",
        "p(a) :- call_p_2(a).",
        "call_p(b) :- call_call_p(b).",
    ] {
        assert!(printed.contains(clause), "{printed}");
    }
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hornscope"));
    command.args(["magic", "--supplementary"]).args(suite()).stdin(Stdio::null());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn completions_name_the_commands() {
    assert!(hornscope(&["completions", "bash"], "").ok().contains("--goal-independent"));
}

#[test]
fn a_failure_that_is_not_proved_of_a_whole_type_says_so() {
    let program = "top :- \\+ items(box(1)).\nitems([]).\nitems([_|T]) :- items(T).";
    let lines = |entry| hornscope(&["signatures", "-", "--entry", entry], program).ok();
    let note = "is failure.\n%  Proved only of the calls that the program makes.\n";
    assert!(lines("top/0").ends_with(note), "{}", lines("top/0"));
    assert!(lines("items(integer)").ends_with("items(+T:integer) is failure.\n"));
}
