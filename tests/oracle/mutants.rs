//! The programs of `examples/` with one change each, and what the tools say of them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use hornscope::{CheckOptions, Code, LoadOptions, Project};
use rayon::prelude::*;

pub const KINDS: [&str; 5] =
    ["swap_goals", "misspell_variable", "misspell_predicate", "swap_arguments", "drop_base_clause"];
const SEED: u64 = 1;

/// What the tools say of one program.
pub struct Outcome {
    pub goes_wrong: bool,
    pub findings: Vec<Code>,
    pub check_warns: bool,
    pub loading_warns: bool,
}

/// Writes up to `count` mutants of each kind for each program, so that no kind outweighs the others.
pub fn draw(folder: &Path, count: usize) -> Vec<(&'static str, PathBuf)> {
    let programs = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"));
    programs.par_iter().flat_map(|it| mutants(it, folder, count)).collect()
}

/// A sample of the mutants of a program on which all tools are silent.
fn mutants(program: &Path, folder: &Path, count: usize) -> Vec<(&'static str, PathBuf)> {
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
        let drawn = random.choose_multiple(all.iter().filter(is_of_kind), count);
        drawn.into_iter().map(move |path| (kind, path.clone()))
    };
    KINDS.into_iter().flat_map(sample).collect()
}

impl Outcome {
    pub fn of(program: &Path) -> Outcome {
        Outcome::judged(program, &[program, Path::new("run")])
    }

    /// Without running it.
    pub fn unrun(program: &Path) -> Outcome {
        Outcome::judged(program, &[program])
    }

    fn judged(program: &Path, arguments: &[&Path]) -> Outcome {
        let output = swipl("judge.pl", arguments).unwrap_or_default();
        let words: Vec<&str> = output.lines().last().unwrap_or_default().split(' ').collect();
        assert_eq!(words[0], "judged", "{}", program.display());
        let findings = check(program);
        Outcome {
            goes_wrong: words.contains(&"wrong"),
            findings,
            check_warns: words.contains(&"check"),
            loading_warns: words.contains(&"loading"),
        }
    }
}

fn check(program: &Path) -> Vec<Code> {
    let project = Project::load(&[program], &LoadOptions::default()).unwrap();
    let findings = project.check(&CheckOptions::default()).unwrap().findings;
    findings.iter().map(|finding| finding.code).collect()
}

/// The output of one of the scripts beside this file, if it succeeds within a minute.
fn swipl(script: &str, arguments: &[&Path]) -> Option<String> {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracle").join(script);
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
