//! Public code with a goal that exercises it. The code stays where it is installed.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::harness::{Program, Verdict, hornscope, judge};

/// The library of each application, and its goal.
const GOALS: &str = include_str!("applications.tsv");

/// What a run can show, and `signatures` prove.
pub const MEASURES: [&str; 3] = ["ground", "at_most_one", "never_fails"];

/// A file of public code, and how it is run.
pub struct Application {
    pub name: String,
    pub file: PathBuf,
    /// `None` if the file defines `top/0`.
    pub goal: Option<String>,
}

/// Those of SWI-Prolog's library: from the file that `HORNSCOPE_GOALS` names, or else our own.
pub fn of_libraries() -> Vec<Application> {
    let home = Command::new("timeout")
        .args(["30", "swipl", "--home"])
        .stdin(Stdio::null())
        .output()
        .expect("`timeout` runs");
    assert!(home.status.success(), "swipl is not installed");
    let library = Path::new(String::from_utf8_lossy(&home.stdout).trim()).join("library");
    let given = env::var_os("HORNSCOPE_GOALS").map(|path| fs::read_to_string(path).unwrap());
    let rows = given.as_deref().unwrap_or(GOALS).lines().skip(1).filter_map(|row| {
        let mut fields = row.split('\t');
        let (name, goal) = (fields.next()?.to_owned(), fields.next()?.to_owned());
        // As for `library(...)`, the constraint solvers need no folder.
        let files = ["", "clp/"].map(|folder| library.join(format!("{folder}{name}.pl")));
        let file = files.into_iter().find(|file| file.exists()).expect("the library is installed");
        Some(Application { file, name, goal: Some(goal) })
    });
    rows.collect()
}

impl Application {
    /// Runs a copy of it, and holds that against `signatures` and the other commands.
    pub fn judge(&self, others: &[String]) -> Verdict {
        let folder = tempfile::tempdir().unwrap();
        let mut path = folder.path().join(self.file.file_name().unwrap());
        fs::copy(&self.file, &path).unwrap();
        if let Some(goal) = &self.goal {
            let copy = path.file_stem().unwrap().display().to_string();
            path = folder.path().join("driver.pl");
            let text =
                format!(":- module(driver, [top/0]).\n:- use_module({copy}).\ntop :- {goal}.\n");
            fs::write(&path, text).unwrap();
        }
        let program = Program { title: self.name.clone(), path: Some(path), ..Program::default() };
        let commands = || others.iter().cloned().chain(["signatures --entry top/0".to_owned()]);
        judge(&[program], |_, path| commands().map(|it| hornscope(it, path)).collect())
    }
}

/// How many of the things that a run shows are proved, and how many there are.
pub fn share(verdict: &Verdict, measure: &str) -> (usize, usize) {
    let shown = || verdict.shown.iter().filter(|it| it.measure == measure);
    (shown().filter(|it| it.is_proved).count(), shown().count())
}
