//! Runs programs in SWI-Prolog, and holds what they do against what was inferred of them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::claims;

/// A program with `top/0`.
#[derive(Default)]
pub struct Program {
    /// How a report names it.
    pub title: String,
    pub text: String,
    /// Where it is, unless it was made up and must first be saved.
    pub path: Option<PathBuf>,
    /// The name and the text of a further file, which is saved beside it.
    pub beside: Option<(String, String)>,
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
        let path = program.saved_as(folder.path().join(format!("program_{index}/program.pl")));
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
            // A thread of the program has printed this.
            _ => {}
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

/// What `real_runs.pl` prints about the jobs in `folder`, which are named by number. A file whose
/// name starts with `new_` is run in SWI-Prolog 10.
fn run_jobs(folder: &Path, programs: &[Program]) -> String {
    let (mut command, scripts) =
        (Command::new("timeout"), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracle"));
    command.args(["-s", "KILL", "60"]);
    match programs[0].path.as_ref().filter(|_| programs[0].title.contains("/new_")) {
        Some(path) => {
            command
                .arg("node")
                .arg(scripts.join("swipl_wasm.js"))
                .arg(scripts.join("real_runs.pl"));
            command.env("HORNSCOPE_COPIED", path.parent().unwrap())
        }
        None => {
            command.args(["swipl", "-q", "-f", "none", "-g", "main", "-t", "halt(0)"]);
            command.arg(scripts.join("real_runs.pl")).arg("--")
        }
    };
    let output = command
        .args((0..programs.len()).map(|index| index.to_string()))
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .expect("`timeout` runs");
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    let errors = String::from_utf8_lossy(&output.stderr);
    let finished = printed.lines().filter(|line| line.starts_with("checked")).count();
    let stop = (finished < programs.len() || !output.status.success()).then(|| {
        format!("swipl stopped ({}): {}", output.status, errors.replace(['\n', '\t'], " "))
    });
    let stuck = finished.min(programs.len() - 1);
    printed + &stop.map_or(String::new(), |stop| format!("fault\t{stuck}\t{stop}\n"))
}

impl Program {
    fn saved_as(&self, spare: PathBuf) -> PathBuf {
        self.path.clone().unwrap_or_else(|| {
            fs::create_dir(spare.parent().unwrap()).unwrap();
            fs::write(&spare, &self.text).unwrap();
            if let Some((name, text)) = &self.beside {
                fs::write(spare.with_file_name(name), text).unwrap();
            }
            spare
        })
    }

    /// Inferences and frames, those of the recording included. A made-up program may never end.
    fn limits(&self) -> &'static str {
        if self.path.is_some() { "limits(20000000, 1000000)" } else { "limits(30000, 120)" }
    }

    fn report(&self, faults: &[String]) -> String {
        let text = if self.path.is_some() { "" } else { &self.text };
        let beside = self.beside.as_ref().map_or("", |(_, text)| text);
        format!("{}\n{text}{beside}  {}\n", self.title, faults.join("\n  "))
    }
}
