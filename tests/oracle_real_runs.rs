//! Proof by real runs: every call and exit that SWI-Prolog makes must be within what was inferred.
//!
//! `HORNSCOPE_SEEDS` is the number of random programs, `HORNSCOPE_FIRST_SEED` the first of
//! their seeds, and `HORNSCOPE_PROGRAMS` may name a folder of further programs that define `top/0`.

#[path = "oracle/applications.rs"]
mod applications;
#[path = "oracle/claims.rs"]
mod claims;
#[path = "support/command.rs"]
mod command;
#[path = "oracle/harness.rs"]
mod harness;
#[path = "support/random.rs"]
mod random;

use std::path::{Path, PathBuf};
use std::{env, fs};

use harness::{Analysis, Program, Verdict, hornscope, judge};
use rayon::prelude::*;
use serde_json::{Value, json};

const DOMAINS: [&str; 7] = ["pos", "ground", "inst", "depth", "sharing", "shfr", "types"];
const SETTINGS: [&str; 3] =
    ["--entry top/0 --variants mono", "--entry top/0 --successes set", "--goal-independent"];

#[test]
#[ignore = "needs swipl"]
fn patterns_cover_the_runs_of_whole_programs() {
    assert_sound(&whole_programs(), 1, |_| analyze_commands(&SETTINGS));
}

#[test]
#[ignore = "needs swipl"]
fn patterns_cover_the_runs_of_random_programs() {
    // Three seeds in six take one of the other settings as well.
    assert_sound(&random_programs(), 30, |seed| {
        analyze_commands(SETTINGS.get(seed % 6).copied().as_slice())
    });
}

#[test]
#[ignore = "needs swipl"]
fn signatures_count_the_solutions_of_whole_programs() {
    assert_sound(&whole_programs(), 1, |_| vec!["signatures --entry top/0".to_owned()]);
}

#[test]
#[ignore = "needs swipl"]
fn signatures_count_the_solutions_of_random_programs() {
    assert_sound(&random_programs(), 30, |_| vec!["signatures --entry top/0".to_owned()]);
}

#[test]
#[ignore = "needs swipl"]
fn patterns_and_verdicts_cover_the_runs_of_richer_programs() {
    let programs = seeds(200).map(|seed| {
        let (text, module) = random::rich::program(seed);
        let beside = module.map(|text| (format!("part_{seed}.pl"), text));
        Program { title: format!("seed {seed}"), text, path: None, beside }
    });
    let commands = ["analyze --domain pos", "analyze --domain shfr", "signatures"];
    assert_sound(&Vec::from_iter(programs), 50, |_| {
        commands.map(|it| format!("{it} --entry top/0")).into()
    });
}

#[test]
#[ignore = "needs swipl and swipl-wasm"]
fn the_claims_that_were_once_false_hold() {
    let mut commands = analyze_commands(&[]);
    commands.push("signatures --entry top/0".to_owned());
    let programs = programs_in(&[Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/claims")]);
    let verdicts = programs.par_chunks(1).map(|program| {
        let analyse =
            |_, path: &Path| commands.iter().map(|it| hornscope(it.clone(), path)).collect();
        let verdict = judge(program, analyse);
        assert!(verdict.calls > 1, "{} has not run", program[0].title);
        verdict.faults
    });
    assert_eq!(verdicts.flatten().collect::<Vec<_>>().join("\n"), "");
}

#[test]
#[ignore = "needs swipl"]
fn applications_stay_within_their_patterns_and_prove_as_much_as_before() {
    let applications = applications::of_libraries();
    let lines = applications.par_iter().map(|application| {
        let verdict = application.judge(&analyze_commands(&[]));
        assert!(verdict.faults.is_empty(), "{}", verdict.faults.join("\n"));
        let shares = applications::MEASURES.map(|measure| applications::share(&verdict, measure));
        let top = verdict.shown.iter().filter(|it| it.subject == "driver:top/0" && it.is_proved);
        let top: Vec<&str> = top.map(|it| it.measure.as_str()).collect();
        format!("{}: {shares:?}, and of top/0 {top:?}\n", application.name)
    });
    let lines: String = lines.collect();
    insta::with_settings!({snapshot_path => "../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("applications", lines);
    });
}

/// Holds each program against the commands for its place in the slice, `batch` to a process.
fn assert_sound(
    programs: &[Program],
    batch: usize,
    commands: impl Fn(usize) -> Vec<String> + Sync,
) {
    let judge_batch = |(number, programs): (usize, &[Program])| {
        judge(programs, |index, path| {
            commands(number * batch + index).into_iter().map(|it| hornscope(it, path)).collect()
        })
    };
    let verdicts: Vec<Verdict> = programs.par_chunks(batch).enumerate().map(judge_batch).collect();
    let calls: usize = verdicts.iter().map(|verdict| verdict.calls).sum();
    let exits: usize = verdicts.iter().map(|verdict| verdict.exits).sum();
    let faults: Vec<String> = verdicts.into_iter().flat_map(|verdict| verdict.faults).collect();
    println!("{} programs, {calls} distinct calls, {exits} distinct exits", programs.len());
    assert!(faults.is_empty(), "{}\n{} programs have faults", faults.join("\n"), faults.len());
    assert!(exits >= 5 * programs.len(), "the runs are too short to prove much");
}

/// `analyze` in every domain, with the default settings and each of the `others`.
fn analyze_commands(others: &[&str]) -> Vec<String> {
    let settings = ["--entry top/0"].iter().chain(others);
    settings
        .flat_map(|it| DOMAINS.map(|domain| format!("analyze --domain {domain} {it}")))
        .collect()
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    let first = command::setting("HORNSCOPE_FIRST_SEED", 0);
    first..first + command::setting("HORNSCOPE_SEEDS", usual)
}

fn random_programs() -> Vec<Program> {
    seeds(150)
        .map(|seed| Program {
            title: format!("seed {seed}"),
            text: random::program(seed),
            ..Program::default()
        })
        .collect()
}

/// The benchmark suite, and the programs that the environment adds.
fn whole_programs() -> Vec<Program> {
    let mut folders = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")];
    folders.extend(env::var_os("HORNSCOPE_PROGRAMS").map(PathBuf::from));
    programs_in(&folders)
}

fn programs_in(folders: &[PathBuf]) -> Vec<Program> {
    let entries = folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "pl"));
    paths.sort();
    let program = |path: PathBuf| Program {
        title: path.display().to_string(),
        path: Some(path.canonicalize().unwrap()),
        ..Program::default()
    };
    paths.into_iter().map(program).collect()
}

/// A domain, the arguments with which `p/2` exits, a claim that is true of them, and a false one.
const CLAIMS: [(&str, &str, &str, &str, &str); 19] = [
    ("ground", "a, f(_)", "args", r#"["ground", "nonvar"]"#, r#"["ground", "ground"]"#),
    ("shfr", "_, Frozen", "args", r#"["free", "any"]"#, r#"["free", "free"]"#),
    ("pos", "X, f(X, _)", "text", r#""A2 -> A1""#, r#""A1 <-> A2""#),
    ("pos", "_, _", "text", r#""~A1 | A1 & (A2 | ~A2)""#, r#""(A1 -> A2) & true""#),
    ("sharing", "X, f(X, _)", "sharing", "[[1, 2], [2]]", "[[1], [1, 2]]"),
    ("sharing", "X, X", "cliques", "[[1, 2]]", "[[1], [2]]"),
    ("shfr", "f(_, _), f(X, X)", "linear", "[1]", "[2]"),
    ("shfr", "f(Ring, _), Loop", "linear", "[1]", "[2]"),
    ("types", "X, f(X)", "aliases", "[[1, 2]]", "[]"),
    ("types", "f(_), f(_)", "equal", "[[1, 1]]", "[[1, 2]]"),
    ("inst", "[1], [a]", "types", r#"["intlist", "clist"]"#, r#"["intlist", "intlist"]"#),
    ("inst", "Ring, [_]", "types", r#"["c", "list"]"#, r#"["list", "list"]"#),
    ("depth", "f(X, _), X", "types", r#"["f(V1:any, any)", "V1"]"#, r#"["f(any, V1:any)", "V1"]"#),
    ("depth", "Ring, c", "types", r#"["V1:[a|V1]", "atom(c)"]"#, r#"["nv", "atom(nv)"]"#),
    ("depth", "atom(1), a:b", "types", r#"["term(atom(int))", "term(a:c)"]"#, r#"["1", "nv"]"#),
    (
        "types",
        "[1, a], []",
        "types",
        r#"["list(integer;atom)", "atom"]"#,
        r#"["list(atom)", "[]"]"#,
    ),
    ("types", "[_|b], a", "types", r#"["[var|oneof([b])]", "atomic"]"#, r#"["list(any)", "any"]"#),
    (
        "types",
        "Ring, a",
        "types",
        r#"["rec([atom|self])", "any"]"#,
        r#"["rec([var|self])", "any"]"#,
    ),
    (
        "types",
        "s(s(z)), 1",
        "types",
        r#"["rec(oneof([z]);term(s(self)))", "number"]"#,
        r#"["rec([];term(s(self)))", "number"]"#,
    ),
];

#[test]
#[ignore = "needs swipl"]
fn a_wrong_claim_is_caught() {
    for (domain, arguments, field, right, wrong) in CLAIMS {
        let text = format!(
            "top :- p(_, _).
             p(A, B) :- Ring = [a|Ring], Loop = f(Loop, _), freeze(Frozen, true),
                 [A, B] = [{arguments}]."
        );
        let faults = |claim: &str| {
            let mut success = anything(2);
            success[field] = serde_json::from_str(claim).unwrap();
            if field == "cliques" {
                success["sharing"] = json!([]);
            }
            faults_of(&text, domain, "", json!([{"call": anything(2), "success": success}]))
        };
        assert_eq!(faults(right), "");
        assert!(faults(wrong).contains("no_success_covers"), "{wrong} passes for {arguments}");
    }
}

#[test]
#[ignore = "needs swipl"]
fn every_call_needs_a_pattern_and_every_pattern_must_hold() {
    let text = "top :- p(_, _), fail. p(a, _). p(_, b).";
    let row = |call, success| json!({"call": {"args": call}, "success": {"args": success}});
    let (any, first, second) = (["any", "any"], ["ground", "any"], ["any", "ground"]);
    let faults = |options, rows| faults_of(text, "ground", options, rows);
    assert_eq!(faults("", json!([row(any, any), row(first, first)])), "");
    assert!(faults("", json!([row(first, first)])).contains("no_pattern_covers"));
    assert!(faults("", json!([row(any, any), row(any, first)])).contains("no_success_covers"));
    assert!(faults("", json!([{"call": {"args": any}, "success": null}])).contains("no_success"));
    assert_eq!(faults("--successes set", json!([row(any, first), row(any, second)])), "");
    assert!(faults("--successes set", json!([row(any, first)])).contains("no_success_covers"));
}

#[test]
#[ignore = "needs swipl"]
fn a_wrong_determinism_is_caught() {
    for (body, refuted) in [
        ("fail", vec!["det", "multi"]),
        ("true ; true", vec!["det", "semidet", "failure"]),
        ("(true ; true), !", vec!["failure"]),
        ("throw(ball)", vec![]),
    ] {
        let text = format!("top :- p(_, _), fail. p(_, _) :- {body}.");
        for determinism in ["det", "semidet", "multi", "failure"] {
            let row =
                json!({"call": anything(2), "success": anything(2), "determinism": determinism});
            let caught = faults_of(&text, "types", "", json!([row])).contains("wrong_number");
            assert_eq!(caught, refuted.contains(&determinism), "{determinism} for `{body}`");
        }
    }
}

/// The faults of an analysis that says nothing of `top/0`, and gives `patterns` for `p/2`.
fn faults_of(text: &str, domain: &str, options: &str, patterns: Value) -> String {
    let output = json!({"domain": domain, "predicates": [
        {"name": "top", "arity": 0, "patterns": [{"call": anything(0), "success": anything(0)}]},
        {"name": "p", "arity": 2, "patterns": patterns},
    ]});
    let program =
        Program { title: domain.to_owned(), text: format!("{text}\n"), ..Program::default() };
    let analysis = || Analysis { options: options.to_owned(), output: Ok(output.clone()) };
    judge(&[program], |_, _| vec![analysis()]).faults.concat()
}

fn anything(arity: usize) -> Value {
    json!({"text": "true", "args": vec!["any"; arity], "types": vec!["any"; arity]})
}
