//! SWI-Prolog's own tests, from Debian's `swi-prolog-test`, run inside their patterns and verdicts.
//!
//! `HORNSCOPE_ONLY` names a part of the path of those that are wanted.

#[path = "oracle/claims.rs"]
mod claims;
#[path = "oracle/harness.rs"]
#[allow(dead_code, reason = "what a run shows is for the benchmark")]
mod harness;

use std::fs;
use std::path::{Path, PathBuf};

use harness::{Program, hornscope, judge};
use rayon::prelude::*;

const FOLDER: &str = "/usr/lib/swi-prolog/test/Tests";

/// The start of each path that is not run, and why.
const LEFT_OUT: &str = include_str!("oracle/left_out.tsv");

const COMMANDS: [&str; 3] = ["analyze --domain pos", "analyze --domain shfr", "signatures"];

#[test]
#[ignore = "needs swipl and swi-prolog-test"]
fn the_systems_own_tests_stay_within_their_patterns() {
    let only = std::env::var("HORNSCOPE_ONLY").unwrap_or_default();
    let left_out: Vec<&str> =
        LEFT_OUT.lines().skip(1).filter_map(|row| row.split('\t').next()).collect();
    let mut files = test_files(Path::new(FOLDER));
    files.retain(|file| {
        let name = file.strip_prefix(FOLDER).unwrap().to_string_lossy();
        name.contains(&only) && !left_out.iter().any(|start| name.starts_with(start))
    });
    let verdicts: Vec<_> = files.par_iter().with_max_len(1).map(|file| run(file)).collect();
    let faults: Vec<&str> = verdicts.iter().flat_map(|it| &it.faults).map(String::as_str).collect();
    let calls: usize = verdicts.iter().map(|verdict| verdict.calls).sum();
    println!("{} files, {calls} distinct calls", files.len());
    assert!(faults.is_empty(), "{}\n{} files have faults", faults.join("\n"), faults.len());
    assert!(!only.is_empty() || files.len() >= 120 && calls > 20 * files.len());
}

fn test_files(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    let is_prolog = |path: &PathBuf| path.extension().is_some_and(|it| it == "pl");
    let each = |path: PathBuf| match path.is_dir() {
        true => test_files(&path),
        false => Vec::from_iter(Some(path).filter(is_prolog)),
    };
    paths.into_iter().flat_map(each).collect()
}

/// Each file has a goal of its own name.
fn run(file: &Path) -> harness::Verdict {
    let (folder, name) = (tempfile::tempdir().unwrap(), file.file_stem().unwrap().display());
    fs::copy(file, folder.path().join(file.file_name().unwrap())).unwrap();
    let driver = folder.path().join("driver.pl");
    fs::write(&driver, format!(":- ensure_loaded({name}).\ntop :- {name}.\n")).unwrap();
    let program =
        Program { title: file.display().to_string(), path: Some(driver), ..Program::default() };
    judge(&[program], |_, path| {
        COMMANDS.map(|it| hornscope(format!("{it} --entry top/0"), path)).into()
    })
}
