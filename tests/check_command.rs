//! `hornscope check` as CI runs it: formats, exit status and `hornscope.toml`.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

const FAULTY: &str = "main :- double(_, Y), print(Y).\ndouble(X, Y) :- Y is X*2.\n";

struct Run {
    status: i32,
    out: String,
    error: String,
}

fn run(files: &[(&str, &str)], arguments: &[&str]) -> Run {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_hornscope"));
    let output =
        command.args(arguments).current_dir(&folder).stdin(Stdio::null()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        error: text(output.stderr),
    }
}

fn parsed(run: &Run) -> Value {
    serde_json::from_str(&run.out).unwrap()
}

#[test]
fn text_shows_the_line_the_cause_and_the_calls() {
    let run = run(&[("a.pl", FAULTY)], &["check", "a.pl"]);
    let expected = "\
error[instantiation-error]: `X` is unbound in `Y is X*2`, in the call `double(_, Y)`
 --> a.pl:2:17
  |
2 | double(X, Y) :- Y is X*2.
  |                 ^^^^^^^^
  |
 ::: a.pl:1:9
  |
1 | main :- double(_, Y), print(Y).
  |         ------------ this calls double(var, var)
  |
  = note: main/0 calls double/2 at a.pl:1

";
    assert_eq!((run.status, run.out.as_str()), (1, expected));
    assert_eq!(run.error, "checked 1 file: 1 error, 0 warnings\n");
}

#[test]
fn a_clean_program_exits_with_0_and_a_missing_one_with_2() {
    let clean = run(&[("a.pl", "p.")], &["check", "."]);
    assert_eq!((clean.status, clean.out.as_str()), (0, ""));
    assert_eq!(run(&[], &["check", "a.pl"]).status, 2);
}

#[test]
fn short_is_one_line_a_finding() {
    let run = run(&[("a.pl", "p :- 'a\\nb'.\nq(.\n")], &["check", "a.pl", "--format", "short"]);
    let lines: Vec<&str> = run.out.lines().collect();
    assert_eq!(lines[0], "a.pl:1:6: error: 'a\\nb'/0 is not defined [undefined-predicate]");
    assert!(lines[1].starts_with("a.pl:2:") && lines[1].ends_with("[syntax-error]"));
    assert_eq!(lines.len(), 2);
}

#[test]
fn json_has_the_fixed_fields() {
    let output = parsed(&run(&[("a.pl", FAULTY)], &["check", "a.pl", "--format", "json"]));
    let fields =
        ["code", "severity", "file", "line", "column"].map(|it| &output["findings"][0][it]);
    assert_eq!(json!(fields), json!(["instantiation-error", "error", "a.pl", 2, 17]));
    assert_eq!(output["version"], 1);
}

#[test]
fn sarif_encodes_paths_and_keeps_text_as_text() {
    let files = [("my dir/é#.pl", "p('é') :- '{0}\"'.\nq :- p(_).")];
    let output = parsed(&run(&files, &["check", ".", "--format", "sarif"]));
    let (run, result) = (&output["runs"][0], &output["runs"][0]["results"][0]);
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!((&output["version"], &rule["id"]), (&json!("2.1.0"), &result["ruleId"]));
    assert_eq!(result["message"]["text"], "'{{0}}\"'/0 is not defined");
    let place = json!({
        "artifactLocation": {"uri": "my%20dir/%C3%A9%23.pl"},
        "region": {"startLine": 1, "startColumn": 11, "endLine": 1, "endColumn": 17},
    });
    assert_eq!(result["locations"][0]["physicalLocation"], place);
    assert_eq!(result["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap().len(), 2);
}

#[test]
fn the_configuration_is_found_above_the_inputs() {
    let config = "version = 1\nentries = ['main/0']\nexclude = ['/src/vendor']\n\
                  external = ['host/0']\n[severity]\nunused-predicate = 'error'\ntype-error = 'off'\n";
    let files = [
        ("hornscope.toml", config),
        ("src/a.pl", ":- ensure_loaded(vendor/b).\nmain :- host, _ is a.\nspare."),
        ("src/vendor/b.pl", "b :- missing."),
    ];
    let expected = "src/a.pl:3:1: error: spare/0 is never used [unused-predicate]\n";
    assert_eq!(run(&files, &["check", "src", "--format", "short"]).out, expected);
    assert_eq!(run(&files, &["check", "src", "--entry", "main/0", "--entry", "spare/0"]).status, 0);
}

#[test]
fn the_configuration_serves_other_commands_and_flags_win() {
    let files = [("other.toml", "dialect = 'iso'\nentries = ['p(ground)']"), ("a.pl", "p(\"a\").")];
    let read =
        |more: &[&str]| run(&files, &[&["read", "a.pl", "--config", "other.toml"], more].concat());
    assert_eq!(read(&[]).out, "p([97]).\n");
    assert_eq!(read(&["--dialect", "swi"]).out, "p(\"a\").\n");
    let output =
        parsed(&run(&files, &["analyze", "a.pl", "--config", "other.toml", "--format", "json"]));
    assert_eq!(output["predicates"][0]["patterns"][0]["call"]["args"], json!(["ground"]));
}

#[test]
fn an_entry_need_not_be_in_a_part_of_the_project() {
    let files = [("hornscope.toml", "entries = ['main/0']"), ("part.pl", "p.")];
    assert_eq!(run(&files, &["check", "part.pl"]).status, 0);
    assert!(run(&files, &["check", "."]).error.contains("`main/0` names no predicate"));
}

#[test]
fn a_faulty_configuration_says_what_is_wrong() {
    for (config, reason) in [
        ("entrys = []", "unknown field `entrys`, expected one of `version`, `entries`"),
        ("version = 2\nnew_key = 1", "it has version 2, and only 1 can be read"),
        ("dialect = 'yap'", "unknown variant `yap`"),
        ("[severity]\nunused = 'off'", "unknown variant `unused`"),
        ("external = ['p']", "cannot read the external predicate `p`"),
        ("entries = [", "line 1"),
    ] {
        let run = run(&[("hornscope.toml", config), ("a.pl", "p.")], &["check", "a.pl"]);
        assert!(run.status == 2 && run.error.contains(reason), "{config}: {}", run.error);
    }
}

#[test]
fn what_was_coarsened_is_listed() {
    let clause = |at: usize| {
        let args = (0..12).map(|it| if it == at { "_".to_owned() } else { format!("X{it}") });
        let args = args.collect::<Vec<_>>().join(",");
        format!("p({args}) :- p({args}).\n")
    };
    let text = format!(":- p(a{}).\np(_{}).\n", ",a".repeat(11), ",_".repeat(11));
    let text = text + &(0..12).map(clause).collect::<String>();
    let [words, json] = ["text", "json"]
        .map(|format| run(&[("a.pl", &text)], &["check", "a.pl", "--format", format]));
    assert!(words.error.contains("a fault may be missed:\n  p/12\n"), "{}", words.error);
    assert_eq!(parsed(&json)["widened"], json!([{"predicate": "p/12", "reason": "variants"}]));
}
