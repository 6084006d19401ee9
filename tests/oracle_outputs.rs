//! What is printed for other programs is read by them, and means to them what it should.

#[path = "support/command.rs"]
mod command;
#[path = "support/formula.rs"]
mod formula;

use std::collections::BTreeSet;

use command::{Run, hornscope, outside, stem, suite, text};

const ODD: &str = r#"
    'it''s'(X) :- 'a "b"\\'(X), 'tab\tand\nline'(X), +(X), (dynamic), 'ünï 世界'(X), '[]'(X), not(X, X).
    'a "b"\\'(a).  'tab\tand\nline'(_).  +(_).  dynamic.  'ünï 世界'(_).  '[]'(_).  not(_, _).  cleanup(a, b).
"#;
const ODD_NAMES: [&str; 9] =
    ["it's", "a \"b\"\\", "tab\tand\nline", "+", "dynamic", "ünï 世界", "[]", "not", "cleanup"];

/// The programs of the suite that use nothing but unification and arithmetic.
const PURE: [&str; 10] = [
    "automaton",
    "difference_lists",
    "fibonacci",
    "hanoi",
    "merge_sort",
    "mutual_recursion",
    "naive_reverse",
    "qsort",
    "queens",
    "tak",
];

fn given(program: &str, input: &str, args: impl FnOnce(&str) -> Vec<String>) -> Run {
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    std::fs::write(&file, input).unwrap();
    outside(program, &args(text(file.path())).iter().map(String::as_str).collect::<Vec<_>>())
}

/// What a goal prints after loading a text without a warning.
fn swipl(input: &str, goal: &str) -> String {
    let goal = |file: &str| format!("load_files('{file}', [encoding(utf8)]), {goal}");
    given("swipl", input, |file| {
        ["-q", "-f", "none", "-g", &goal(file), "-t", "halt"].map(String::from).into()
    })
    .ok()
}

/// The atoms of the one model of a text.
fn clingo(input: &str) -> Vec<String> {
    let run = given("clingo", input, |file| {
        [file, "--verbose=0", "--out-ifs=\\n"].map(String::from).into()
    });
    assert_eq!(run.err, "");
    run.out.strip_suffix("SATISFIABLE\n").unwrap().lines().map(String::from).collect()
}

#[test]
#[ignore = "needs swipl"]
fn the_rewritten_programs_load_in_swipl() {
    for form in [&[][..], &["--supplementary"]] {
        for path in suite() {
            let printed = hornscope(&[&["magic", text(&path)], form].concat(), "").ok();
            assert_eq!(
                swipl(&printed, "current_predicate(call_top/0), write(loaded)"),
                "loaded",
                "{path:?}"
            );
        }
        let printed =
            hornscope(&[&["magic", "-", "--entry", "'it''s'/1"], form].concat(), ODD).ok();
        assert_eq!(
            swipl(&printed, r"current_predicate('call_tab\tand\nline'/1), write(loaded)"),
            "loaded"
        );
    }
}

#[test]
#[ignore = "needs swipl"]
fn prolog_facts_load_with_odd_atoms_intact() {
    let facts = hornscope(&["export", "-", "--format", "prolog"], ODD).ok();
    let codes =
        swipl(&facts, "forall(predicate(user:N/_, _, _), (atom_codes(N, Cs), print(Cs), nl))");
    let expected = ODD_NAMES.map(|name| {
        format!("{:?}\n", name.chars().map(u32::from).collect::<Vec<_>>()).replace(' ', "")
    });
    assert_eq!(codes, expected.concat());
    assert_eq!(
        swipl(
            &facts,
            "calls(user:'it''s'/1, 1, user:(+)/1, N), call_pattern(user:(+)/1, N, Modes), print(Modes)"
        ),
        "[ground]"
    );
}

#[test]
#[ignore = "needs clingo"]
fn asp_facts_load_with_odd_atoms_intact() {
    let facts = hornscope(&["export", "-", "--format", "asp"], ODD).ok();
    let shown = clingo(&format!("{facts} #show. #show N : predicate(_, N, _, _, _)."));
    let names =
        shown.iter().map(|string| serde_json::from_str(&string.replace('\t', "\\t")).unwrap());
    assert_eq!(names.collect::<BTreeSet<String>>(), ODD_NAMES.map(String::from).into());
    assert!(!clingo(&hornscope(&["datalog", "-"], ODD).ok()).is_empty());
}

#[test]
#[ignore = "needs clingo"]
fn flat_datalog_gives_the_monovariant_pos_result() {
    let pure: Vec<_> = suite().into_iter().filter(|path| PURE.contains(&stem(path))).collect();
    assert_eq!(pure.len(), PURE.len());
    // Without entries, every predicate is called with anything, which gives richer formulas.
    let texts = pure.iter().map(|path| std::fs::read_to_string(path).unwrap());
    for program in texts.flat_map(|text| [text.replace(":- initialization(top).", ""), text]) {
        let model: BTreeSet<String> =
            clingo(&hornscope(&["datalog", "-", "--format", "asp"], &program).ok())
                .into_iter()
                .collect();
        let analysis =
            hornscope(&["analyze", "-", "--variants", "mono", "--format", "json"], &program).json();
        let mut expected = BTreeSet::new();
        for predicate in analysis["predicates"].as_array().unwrap() {
            let (name, arity) = (
                predicate["name"].as_str().unwrap(),
                predicate["arity"].as_u64().unwrap() as usize,
            );
            for (prefix, part) in [("call_", "call"), ("", "success")] {
                let models = formula::models(
                    predicate["patterns"][0][part]["text"].as_str().unwrap_or("false"),
                    arity,
                );
                expected.extend(
                    models.iter().map(|bits| format!("{prefix}{name}({bits})").replace("()", "")),
                );
            }
        }
        assert_eq!(model, expected, "{program}");
    }
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn the_rewritten_programs_mean_what_their_sources_do() {
    let printed = |name: &str, dialect| {
        let path = format!("tests/cases/printed/magic_{name}.pl");
        hornscope(&["magic", &path, "--entry=top/0", "--dialect", dialect], "").ok()
    };
    for name in ["dict", "unicode"] {
        let run = given("env", &printed(name, "swi"), |file| {
            ["LC_ALL=C", "swipl", "-q", "-f", "none", "-g", "top", "-t", "halt", file]
                .map(String::from)
                .into()
        });
        assert_eq!(run.ok(), "");
    }
    for name in ["gnu_reserved", "unicode"] {
        let run = given("gprolog", &printed(name, "gnu"), |file| {
            vec!["--init-goal".to_owned(), format!("consult('{file}'), top, write(succeeds), halt")]
        });
        let is_clean = !["error", "warning"].iter().any(|it| run.out.contains(it));
        assert!(is_clean && run.out.ends_with("succeeds"), "{}", run.out);
    }
}
