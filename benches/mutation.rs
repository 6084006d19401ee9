//! How many injected faults `check` catches, beside SWI-Prolog's `check/0`.
//!
//! Each program of `examples/` gets one change at a time, and only the mutants that go wrong in
//! `swipl` count. With `-- --list`, each of those is printed with its findings.

#[path = "../tests/oracle/mutants.rs"]
#[allow(dead_code, reason = "all mutants are run here")]
mod mutants;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use hornscope::Code;
use mutants::{KINDS, Outcome};
use rayon::prelude::*;

fn main() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mutants");
    _ = fs::remove_dir_all(&folder);
    let mutants = mutants::draw(&folder, 8);
    let outcomes = mutants.par_iter().map(|(kind, path)| (*kind, path, Outcome::of(path)));
    let wrong: Vec<_> = outcomes.filter(|(.., outcome)| outcome.goes_wrong).collect();
    if std::env::args().any(|argument| argument == "--list") {
        wrong.iter().for_each(|(_, path, it)| println!("{} {:?}", path.display(), it.findings));
    }
    println!("{} mutants\n", mutants.len());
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
