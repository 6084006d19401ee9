//! `report` and `export --format dot`, as far as they can be judged without a browser.

#[path = "support/command.rs"]
mod command;

use command::hornscope;
use serde_json::{Value, json};

const DATA_START: &str = r#"<script id="data" type="application/json">"#;

fn page(program: &str, flags: &[&str]) -> String {
    let run = hornscope(&[&["report", "-", "--out", "-"], flags].concat(), program);
    assert!(run.status < 2, "{}", run.err);
    run.out
}

/// The block of JSON, up to where a browser would take it to end.
fn data_text(page: &str) -> &str {
    page.split_once(DATA_START).unwrap().1.split_once("</script").unwrap().0
}

fn data(program: &str, flags: &[&str]) -> Value {
    serde_json::from_str(data_text(&page(program, flags))).unwrap()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// The text of a range, as JavaScript would cut it.
fn cut(program: &str, range: &Value) -> String {
    let units: Vec<u16> = program.encode_utf16().collect();
    String::from_utf16(&units[number(&range[1])..number(&range[2])]).unwrap()
}

#[test]
fn each_goal_has_its_state_at_its_place_in_utf_16() {
    let program = "top :- X = 'é😀', % λ\n  atom_length(X, N), write(N).";
    let data = data(program, &[]);
    let goals = data["predicates"][0]["goals"].as_array().unwrap();
    let texts: Vec<String> = goals.iter().map(|goal| cut(program, &goal[0])).collect();
    assert_eq!(texts, ["X = 'é😀'", "atom_length(X, N)", "write(N)"]);
    let state = data["states"][number(&goals[2][1])].as_array().unwrap();
    let state: Vec<&Value> = state.iter().map(|text| &data["texts"][number(text)]).collect();
    assert_eq!(json!(state[4..]), json!(["N", "ground", "integer"]));
}

#[test]
fn it_has_calls_findings_assumptions_and_the_comparison() {
    let program = "top(G) :- step(1), call(G).\nstep(N) :- missing(N).";
    let data = data(program, &["--entry", "top/1"]);
    assert_eq!(data["predicates"][0]["calls"], json!([-1, 1]));
    assert_eq!(data["findings"][0]["code"], "undefined-predicate");
    assert!(cut(program, &data["findings"][0]["place"]).starts_with("missing"));
    assert_eq!(data["assumptions"][0]["kind"], "unknown-goal");
    let comparison = &data["comparison"];
    assert_eq!((&comparison["compared"], &comparison["differences"]), (&json!(2), &json!([])));
    assert_eq!(comparison["sides"][1]["name"], "top-down:multi");
}

#[test]
fn it_has_the_signatures_of_the_signatures_command() {
    let (program, flags) = ("double(X, Y) :- Y is 2 * X.", ["--entry", "double(integer,var)"]);
    let printed = hornscope(&[&["signatures", "-"], &flags[..]].concat(), program).ok();
    let data = data(program, &flags);
    let signature = data["predicates"][0]["signatures"][0].as_str().unwrap();
    assert!(
        signature.starts_with("double(+X:integer, -Y:") && printed.contains(signature),
        "{signature}"
    );
}

#[test]
fn types_gives_way_to_pos_unless_it_was_asked_for() {
    let program = "top :- p(X) & p(X). p(a).";
    let program = format!(":- op(950, xfy, &). {program}");
    assert_eq!(data("p(a).", &[])["domain"], "types");
    assert_eq!(data(&program, &[])["domain"], "pos");
    assert_eq!(data("p(a).", &["--order", "any"])["domain"], "pos");
    let refused = hornscope(&["report", "-", "--out", "-", "--domain", "types"], &program);
    assert_eq!((refused.status, refused.out.as_str()), (2, ""));
}

#[test]
fn findings_that_set_the_exit_status_are_counted() {
    let run = hornscope(&["report", "-", "--out", "-"], "p(X).");
    assert_eq!((run.status, run.err.as_str()), (1, "checked 1 file: 0 errors, 1 warning\n"));
}

#[test]
fn source_text_cannot_become_markup() {
    let program = "'</script><!--<script>'('\u{2028}\u{2029}{data}').";
    let (hostile, plain) = (page(program, &[]), page("p.", &[]));
    let text = data_text(&hostile);
    assert!(!text.contains(['<', '\u{2028}', '\u{2029}']));
    assert_eq!(serde_json::from_str::<Value>(text).unwrap()["files"][0]["text"], program);
    assert_eq!(hostile.replace(text, ""), plain.replace(data_text(&plain), ""));
}

#[test]
fn the_page_refers_to_nothing_outside_itself() {
    let page = page("p.", &[]).replace("http://www.w3.org/2000/svg", "");
    assert!(page.contains("default-src 'none'"));
    for reference in ["http:", "https:", " src=", "<link", "@import", "innerHTML"] {
        assert!(!page.contains(reference), "{reference}");
    }
}

#[test]
fn runs_differ_only_in_their_times() {
    let program = std::fs::read_to_string("examples/compiler.pl").unwrap();
    let [one, two] = ["1", "2"].map(|jobs| {
        let page = page(&program, &["--jobs", jobs]);
        let is_time = |it: char| it.is_ascii_digit() || it == '.';
        page.split("\"solve_ms\":").map(|part| part.trim_start_matches(is_time)).collect::<String>()
    });
    assert!(one == two);
}

#[test]
fn a_failed_run_leaves_the_earlier_report_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    let report = |flags: &[&str]| {
        hornscope(&[&["report", "-", "--out", command::text(&path)], flags].concat(), "p(a).")
    };
    assert_eq!(report(&[]).ok(), "");
    let earlier = std::fs::read_to_string(&path).unwrap();
    assert_eq!(report(&["--entry", "q/1"]).status, 2);
    assert!(earlier.ends_with("</html>\n") && std::fs::read_to_string(&path).unwrap() == earlier);
}

#[test]
fn dot_has_a_box_for_each_predicate_and_an_edge_for_each_call() {
    let program = r#"top(G) :- 'a"\\&'(1), 'a"\\&'(_), G. 'a"\\&'(_). spare."#;
    let graph = hornscope(&["export", "-", "--format", "dot", "--entry", "top/1"], program).ok();
    let expected = r#"digraph calls {
  rankdir=LR;
  node [shape=box, style=rounded, fontname="monospace", fontsize=10];
  p1 [label="top/1\ntrue  ⇒  true\l"];
  p2 [label="'a\"\\\\&amp;'/1\nA1  ⇒  A1\ltrue  ⇒  true\l"];
  p3 [label="spare/0\nnever called\l", color=gray, fontcolor=gray];
  unknown [label="unknown goal", shape=ellipse, style=dashed];
  p1 -> unknown [style=dashed];
  p1 -> p2;
}
"#;
    assert_eq!(graph, expected);
}
