//! How much of what real runs show is proved: `cargo bench --bench precision [-- NAME...]`.
//!
//! `HORNSCOPE_BENCH` names the programs of `SWI-Prolog/bench`. With names, it measures only those
//! applications, and lists what is not proved of them.

#[path = "../../tests/oracle/applications.rs"]
mod applications;
#[path = "../../tests/oracle/claims.rs"]
mod claims;
#[path = "../../tests/oracle/harness.rs"]
mod harness;

use std::env;
use std::path::PathBuf;
use std::process::ExitCode;

use applications::{Application, MEASURES, share};
use rayon::prelude::*;

/// The whole programs that are measured.
const PROGRAMS: [&str; 3] = ["chat_parser", "nand", "simple_analyzer"];

fn main() -> ExitCode {
    let names: Vec<String> = env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let mut applications = applications::of_libraries();
    match env::var_os("HORNSCOPE_BENCH").map(PathBuf::from) {
        Some(folder) => applications.extend(PROGRAMS.map(|name| Application {
            name: name.to_owned(),
            file: folder.join(format!("{name}.pl")),
            goal: None,
        })),
        None => eprintln!("HORNSCOPE_BENCH is not set, so the whole programs are left out"),
    }
    applications.retain(|it| names.is_empty() || names.contains(&it.name));
    let verdicts: Vec<_> = applications.par_iter().map(|it| it.judge(&[])).collect();

    println!("{:16}{}{:>8}{:>8}", "", row(MEASURES.map(str::to_owned)), "calls", "exits");
    let percent = |(proved, all): (usize, usize)| 100.0 * proved as f64 / all.max(1) as f64;
    for (application, verdict) in applications.iter().zip(&verdicts) {
        let cells = MEASURES.map(|measure| share(verdict, measure));
        let cells = cells.map(|it| format!("{:.0}% of {:4}", percent(it), it.1));
        println!("{:16}{}{:8}{:8}", application.name, row(cells), verdict.calls, verdict.exits);
        for shown in verdict.shown.iter().filter(|it| !it.is_proved && !names.is_empty()) {
            println!("  {:12}{}", shown.measure, shown.subject);
        }
    }
    let sum = |measure| verdicts.iter().map(|it| percent(share(it, measure))).sum::<f64>();
    let means = MEASURES.map(|it| format!("{:.1}%        ", sum(it) / verdicts.len() as f64));
    println!("{:16}{}", "mean", row(means));

    let faults: Vec<&String> = verdicts.iter().flat_map(|verdict| &verdict.faults).collect();
    faults.iter().for_each(|fault| eprintln!("a run is outside its patterns: {fault}"));
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn row(cells: [String; 3]) -> String {
    cells.map(|cell| format!("{cell:>16}")).concat()
}
