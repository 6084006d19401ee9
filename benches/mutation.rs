//! How many injected faults `check` catches, beside SWI-Prolog's `check/0`.
//!
//! Each program of `examples/` gets one change at a time, and only the mutants that go wrong in
//! `swipl` count. With `-- --list`, each of those is printed with its findings.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use hornscope::{CheckOptions, Code, LoadOptions, Project};
use rayon::prelude::*;

const KINDS: [&str; 5] =
    ["swap_goals", "misspell_variable", "misspell_predicate", "swap_arguments", "drop_base_clause"];
/// How many mutants of one kind are drawn from one program, so that no kind outweighs the others.
const SAMPLE: usize = 8;
const SEED: u64 = 1;

/// What the tools say of one program.
struct Outcome {
    goes_wrong: bool,
    findings: Vec<Code>,
    check_warns: bool,
    loading_warns: bool,
}

fn main() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mutants");
    _ = fs::remove_dir_all(&folder);
    let programs = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"));
    let mutants: Vec<_> = programs.par_iter().flat_map(|it| mutants(it, &folder)).collect();
    let outcomes = mutants.par_iter().map(|(kind, path)| (*kind, path, Outcome::of(path)));
    let wrong: Vec<_> = outcomes.filter(|(.., outcome)| outcome.goes_wrong).collect();
    if std::env::args().any(|argument| argument == "--list") {
        wrong.iter().for_each(|(_, path, it)| println!("{} {:?}", path.display(), it.findings));
    }
    println!("{} programs, {} mutants\n", programs.len(), mutants.len());
    println!(
        "| Change | Go wrong | Hornscope | `check/0` | Warnings on loading | Either of those two |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    for kind in KINDS {
        let of_kind = wrong.iter().filter(|(own, ..)| *own == kind);
        print_row(&kind.replace('_', " "), of_kind.map(|(.., outcome)| outcome).collect());
    }
    print_row("all", wrong.iter().map(|(.., outcome)| outcome).collect());
    let mut first_codes = BTreeMap::<Code, usize>::new();
    for code in wrong.iter().filter_map(|(.., outcome)| outcome.findings.iter().min()) {
        *first_codes.entry(*code).or_default() += 1;
    }
    println!();
    first_codes.iter().for_each(|(code, count)| println!("{count} by {}", code.as_str()));
}

/// A sample of the mutants of a program on which all tools are silent.
fn mutants(program: &Path, folder: &Path) -> Vec<(&'static str, PathBuf)> {
    let Outcome { goes_wrong, findings, check_warns, loading_warns } = Outcome::of(program);
    let is_clean = !goes_wrong && findings.is_empty() && !check_warns && !loading_warns;
    assert!(is_clean, "{} is not clean before any change", program.display());
    let folder = folder.join(program.file_stem().unwrap());
    fs::create_dir_all(&folder).unwrap();
    swipl("mutate.pl", &[program, &folder]).expect("mutate.pl should succeed");
    let (all, mut random) = (files(&folder), fastrand::Rng::with_seed(SEED));
    let sample = |kind: &'static str| {
        let is_of_kind =
            |path: &&PathBuf| path.file_name().unwrap().to_string_lossy().starts_with(kind);
        let drawn = random.choose_multiple(all.iter().filter(is_of_kind), SAMPLE);
        drawn.into_iter().map(move |path| (kind, path.clone()))
    };
    KINDS.into_iter().flat_map(sample).collect()
}

impl Outcome {
    fn of(program: &Path) -> Outcome {
        let output = swipl("judge.pl", &[program]).unwrap_or_default();
        let words: Vec<&str> = output.lines().last().unwrap_or_default().split(' ').collect();
        assert_eq!(words[0], "judged", "{}", program.display());
        let findings = check(program);
        Outcome {
            goes_wrong: words.contains(&"wrong"),
            findings,
            check_warns: words.contains(&"check"),
            loading_warns: words.contains(&"singletons"),
        }
    }
}

fn check(program: &Path) -> Vec<Code> {
    let project = Project::load(&[program], &LoadOptions::default()).unwrap();
    let findings = project.check(&CheckOptions::default()).unwrap().findings;
    findings.iter().map(|finding| finding.code).collect()
}

fn print_row(title: &str, outcomes: Vec<&Outcome>) {
    let columns: [fn(&Outcome) -> bool; 5] = [
        |_| true,
        |it| !it.findings.is_empty(),
        |it| it.check_warns,
        |it| it.loading_warns,
        |it| it.check_warns || it.loading_warns,
    ];
    let counts = columns.map(|holds| outcomes.iter().filter(|it| holds(it)).count().to_string());
    println!("| {title} | {} |", counts.join(" | "));
}

/// The output of one of the scripts beside this file, if it succeeds within a minute.
fn swipl(script: &str, arguments: &[&Path]) -> Option<String> {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/mutation").join(script);
    let mut command = Command::new("timeout");
    command
        .args(["60", "swipl", "-f", "none", "--on-error=print", "--on-warning=print"])
        .arg(script)
        .arg("--")
        .args(arguments);
    let output = command.stdin(Stdio::null()).output().expect("`timeout` should be installed");
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The Prolog files of a folder, by name.
fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        paths.filter(|it| it.extension().is_some_and(|it| it == "pl")).collect();
    files.sort();
    files
}
