//! Hornscope beside its peers, in one run. `docs/performance.md` says how to point it at them.
//!
//! `cargo bench --bench speed -- [PART]...` measures the named parts, or all that it can.

#[path = "../../tests/support/command.rs"]
mod command;
#[path = "../../tests/support/editor.rs"]
mod editor;
#[path = "../../tests/support/large.rs"]
mod large;
mod measure;
mod own;
mod peers;
mod server;

use measure::{Sample, geometric_mean, peak, seconds};

/// Prints its rows, or says what it lacks.
type Part = fn() -> Result<(), &'static str>;

const PARTS: [(&str, Part); 14] = [
    ("def", peers::ciaopp_def),
    ("signatures", peers::ciaopp_signatures),
    ("groundness", peers::groundness),
    ("library", peers::library),
    ("commands", own::commands),
    ("engines", own::engines),
    ("rewrite", own::rewrite),
    ("scale", own::scale),
    ("domains", own::domains),
    ("limits", own::limits),
    ("edits", server::edits_of_library),
    ("project", server::edits_of_project),
    ("lsp_server", server::edits_in_peer),
    ("memory", server::memory),
];

fn main() {
    let asked: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    for (name, part) in
        PARTS.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|it| it == name))
    {
        println!("\n{name}");
        part().unwrap_or_else(|lack| println!("  not measured: {lack}"));
    }
}

/// The medians of two sides, as geometric means over some programs, their ratio and peak memory.
fn row(work: &str, names: [&str; 2], programs: &[[Vec<Sample>; 2]]) {
    let times =
        [0, 1].map(|side| geometric_mean(programs.iter().map(|samples| seconds(&samples[side]))));
    let peaks =
        [0, 1].map(|side| programs.iter().map(|samples| peak(&samples[side])).fold(0.0, f64::max));
    let [left, right] = [0, 1]
        .map(|side| format!("{} {:.2} ms, {:.0} MB", names[side], times[side] * 1e3, peaks[side]));
    println!("  {work}: {left}; {right}; ratio {:.2}", times[1] / times[0]);
}
