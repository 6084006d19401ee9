//! Runs programs in SWI-Prolog, and holds what they do against what was inferred of them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::claims;

/// A program with `top/0`.
pub struct Program {
    /// How a report names it.
    pub title: String,
    pub text: String,
    /// Where it is, unless it was made up and must first be saved.
    pub path: Option<PathBuf>,
}

/// One output of the analyser, and the options that gave it.
pub struct Analysis {
    pub options: String,
    pub output: Result<Value, String>,
}

/// What real runs showed.
#[derive(Default)]
pub struct Verdict {
    /// Distinct calls that were checked.
    pub calls: usize,
    /// Distinct exits that were checked.
    pub exits: usize,
    /// A report for each program that an analysis got wrong.
    pub faults: Vec<String>,
    /// What the runs showed, if they were held against `signatures`.
    pub shown: Vec<Shown>,
}

/// Something that held throughout a run.
pub struct Shown {
    /// `ground`, `at_most_one` or `never_fails`.
    pub measure: String,
    /// The predicate, and for `ground` the port and the argument.
    pub subject: String,
    pub is_proved: bool,
}

/// Runs all `programs` in one process. `analyse` is given each one's place in the slice, and file.
pub fn judge(programs: &[Program], analyse: impl Fn(usize, &Path) -> Vec<Analysis>) -> Verdict {
    let folder = tempfile::tempdir().unwrap();
    let mut faults = vec![Vec::new(); programs.len()];
    for (index, program) in programs.iter().enumerate() {
        let path = program.saved_as(folder.path().join(format!("program_{index}.pl")));
        let mut terms = Vec::new();
        for Analysis { options, output } in analyse(index, &path) {
            match output {
                Ok(output) => terms.push(claims::analysis(&options, &output)),
                Err(message) => faults[index].push(format!("{options}: {message}")),
            }
        }
        let file = claims::quoted(&path.to_string_lossy());
        let job = format!("program({file}, {}, {}).\n", program.limits(), claims::list(terms));
        fs::write(folder.path().join(index.to_string()), job).unwrap();
    }

    let mut verdict = Verdict::default();
    for line in run_jobs(folder.path(), programs).lines() {
        let number = |text: &str| text.parse::<usize>().unwrap();
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["fault", index, fault] => faults[number(index)].push(fault.to_owned()),
            ["shown", measure, proof, subject] => verdict.shown.push(Shown {
                measure: measure.to_owned(),
                subject: subject.to_owned(),
                is_proved: proof == "proved",
            }),
            ["checked", _, calls, exits] => {
                verdict.calls += number(calls);
                verdict.exits += number(exits);
            }
            _ => panic!("swipl printed `{line}`"),
        }
    }
    let failed = programs.iter().zip(faults).filter(|(_, faults)| !faults.is_empty());
    verdict.faults = failed.map(|(program, faults)| program.report(&faults)).collect();
    verdict
}

/// Runs one command on a program.
pub fn hornscope(options: String, path: &Path) -> Analysis {
    let run = Command::new("timeout")
        .args(["120", env!("CARGO_BIN_EXE_hornscope")])
        .args(options.split(' '))
        .args(["--format", "json"])
        .arg(path)
        .stdin(Stdio::null())
        .output()
        .expect("`timeout` runs");
    let output = if run.status.success() {
        serde_json::from_slice(&run.stdout).map_err(|error| error.to_string())
    } else {
        Err(format!("{}: {}", run.status, String::from_utf8_lossy(&run.stderr)))
    };
    Analysis { options, output }
}

/// What `real_runs.pl` prints about the jobs in `folder`, which are named by number.
fn run_jobs(folder: &Path, programs: &[Program]) -> String {
    let output = Command::new("timeout")
        .args(["-s", "KILL", "300", "swipl", "-q", "-f", "none", "--on-error=status"])
        .args(["-g", "main", "-t", "halt"])
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracle/real_runs.pl"))
        .arg("--")
        .args((0..programs.len()).map(|index| index.to_string()))
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .expect("`timeout` runs");
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    let errors = String::from_utf8_lossy(&output.stderr);
    let finished = printed.lines().filter(|line| line.starts_with("checked")).count();
    if let Some(stuck) = programs.get(finished) {
        panic!("{}", stuck.report(&[format!("swipl stopped ({}): {errors}", output.status)]));
    }
    assert!(output.status.success(), "swipl reported errors:\n{errors}");
    printed
}

impl Program {
    fn saved_as(&self, spare: PathBuf) -> PathBuf {
        self.path.clone().unwrap_or_else(|| {
            fs::write(&spare, &self.text).unwrap();
            spare
        })
    }

    /// Inferences and frames, those of the recording included. A made-up program may never end.
    fn limits(&self) -> &'static str {
        if self.path.is_some() { "limits(20000000, 1000000)" } else { "limits(30000, 120)" }
    }

    fn report(&self, faults: &[String]) -> String {
        let text = if self.path.is_some() { "" } else { &self.text };
        format!("{}\n{text}  {}\n", self.title, faults.join("\n  "))
    }
}
