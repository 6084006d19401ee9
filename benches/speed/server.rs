//! The language server under edits, beside a cold `check` and beside `jamesnvc/lsp_server`.

use std::env::var_os;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::command::{outside, text};
use crate::editor::{Editor, position};
use crate::measure::{Job, seconds, side_by_side};
use crate::peers::swi_library;

const CLAUSES: usize = 60;
const EDITS_PER_CLAUSE: usize = 3;

/// The start of a clause's body.
struct Spot {
    file: String,
    offset: usize,
}

pub fn edits_of_library() -> Result<(), &'static str> {
    edits(Path::new(&swi_library()?));
    Ok(())
}

pub fn edits_of_project() -> Result<(), &'static str> {
    edits(&project()?);
    Ok(())
}

fn project() -> Result<PathBuf, &'static str> {
    var_os("HORNSCOPE_PROJECT").map(PathBuf::from).ok_or("HORNSCOPE_PROJECT does not name a folder")
}

/// The check of the whole folder runs meanwhile, as it does for a user.
fn edits(root: &Path) {
    let [cold] = side_by_side([Job::hornscope(["check", text(root)])], 3).map(|it| seconds(&it));
    let mut editor = Editor::on(root);
    editor.settle();
    let (mut diagnostics, mut hovers) = (Vec::new(), Vec::new());
    for spot in spots(root, CLAUSES) {
        open(&mut editor, &spot);
        diagnostics.extend((0..EDITS_PER_CLAUSE).map(|turn| edit(&mut editor, &spot, turn)));
        let mut params = editor.document(&spot.file);
        params["position"] = position(&editor.open[&spot.file].0, spot.offset);
        let start = Instant::now();
        editor.ask("textDocument/hover", params);
        hovers.push(start.elapsed().as_secs_f64());
        editor.close(&spot.file);
    }
    let [median, slow] = percentiles(diagnostics);
    let [sooner, still] = [median, slow].map(|it| cold / it);
    println!("  cold check: {:.0} ms", cold * 1e3);
    println!("  diagnostics: {}; {sooner:.1} and {still:.1} times sooner", shown([median, slow]));
    println!("  hover on a variable, after an edit: {}", shown(percentiles(hovers)));
}

/// It looks for faults only in what is saved, so each edit is.
pub fn edits_in_peer() -> Result<(), &'static str> {
    let peer = var_os("HORNSCOPE_LSP_SERVER")
        .ok_or("HORNSCOPE_LSP_SERVER does not name jamesnvc/lsp_server")?;
    let libraries = format!("library={}", text(&Path::new(&peer).join("prolog")));
    for original in [PathBuf::from(swi_library()?)].into_iter().chain(project()) {
        let copy = tempfile::tempdir().unwrap();
        outside("cp", &["-rT", text(&original), text(copy.path())]);
        let start = || {
            let mut command = Command::new("timeout");
            command.args([
                "1800",
                "swipl",
                "-p",
                &libraries,
                "-g",
                "use_module(library(lsp_server))",
            ]);
            command
                .args(["-g", "lsp_server:main", "-t", "halt", "--", "stdio"])
                .stderr(Stdio::null());
            let mut editor = Editor::with(&mut command, copy.path());
            editor.greet(&[""]);
            editor
        };
        let (mut editor, mut times, mut unanswered) = (start(), Vec::new(), 0);
        for spot in spots(copy.path(), CLAUSES) {
            match saved_edits(&mut editor, &spot) {
                Some(own) => times.extend(own),
                None => (editor, unanswered) = (start(), unanswered + 1),
            }
        }
        let times = shown(percentiles(times));
        println!(
            "  {}: {times}; no answer for {unanswered} of {CLAUSES} clauses",
            original.display()
        );
    }
    Ok(())
}

fn saved_edits(editor: &mut Editor, spot: &Spot) -> Option<Vec<f64>> {
    let (path, uri) = (editor.root.join(&spot.file), editor.uri(&spot.file));
    let original = fs::read_to_string(&path).unwrap();
    let is_answer =
        |it: &Value| it["params"]["uri"] == uri && it["params"]["diagnostics"].is_array();
    editor.open(&spot.file);
    editor.within(Duration::from_secs(20), is_answer)?;
    let times = (0..EDITS_PER_CLAUSE).map(|turn| {
        let start = Instant::now();
        editor.edit(&spot.file, spot.offset..spot.offset, &goal(turn));
        fs::write(&path, &editor.open[&spot.file].0).unwrap();
        editor.tell("textDocument/didSave", json!({"textDocument": {"uri": uri}}));
        editor.within(Duration::from_secs(20), is_answer).map(|_| start.elapsed().as_secs_f64())
    });
    let times = times.collect();
    fs::write(&path, original).unwrap();
    times
}

/// The edits go round ten files, drawn at random.
pub fn memory() -> Result<(), &'static str> {
    let root = PathBuf::from(swi_library()?);
    let (mut editor, mut spots) = (Editor::on(&root), spots(&root, usize::MAX));
    spots.sort_by(|a, b| a.file.cmp(&b.file));
    spots.dedup_by(|a, b| a.file == b.file);
    Rng::with_seed(1).shuffle(&mut spots);
    spots.truncate(10);
    spots.iter().for_each(|spot| open(&mut editor, spot));
    let mut last = vec![0; spots.len()];
    for turn in 0..5000 {
        let at = turn / 10 % spots.len();
        let Spot { file, offset } = &spots[at];
        let version = editor.edit(file, *offset..offset + last[at], &goal(turn));
        last[at] = goal(turn).len();
        await_diagnostics(&mut editor, file, version);
        if [100, 5000].contains(&(turn + 1)) {
            editor.settle();
            std::thread::sleep(Duration::from_secs(2));
            let status = fs::read_to_string(format!("/proc/{}/status", editor.server.id()));
            let status = status.map_err(|_| "this system has no /proc")?;
            let [now, peak] = ["VmRSS:", "VmHWM:"].map(|field| {
                let kilobytes = status.split_once(field).unwrap().1.split_whitespace().next();
                kilobytes.unwrap().parse::<f64>().unwrap() * 1024.0 / 1e6
            });
            println!("  after {} edits: {now:.0} MB, and at most {peak:.0} MB so far", turn + 1);
        }
    }
    Ok(())
}

/// Each clause with a body is as likely as any other, so that large files count for more.
fn spots(root: &Path, count: usize) -> Vec<Spot> {
    let listed = outside("find", &[text(root), "-name", "*.pl", "-printf", "%P\\n"]).out;
    let (mut files, mut all) = (Vec::from_iter(listed.lines()), Vec::new());
    files.sort_unstable();
    for file in files {
        let source = fs::read_to_string(root.join(file)).unwrap_or_default();
        for (at, neck) in source.match_indices(") :-\n") {
            let (line, body) =
                (source[..at].rsplit('\n').next().unwrap(), &source[at + neck.len()..]);
            if line.starts_with(char::is_lowercase) {
                all.push(Spot {
                    file: file.to_owned(),
                    offset: source.len() - body.trim_start().len(),
                });
            }
        }
    }
    Rng::with_seed(1).shuffle(&mut all);
    all.truncate(count);
    all
}

/// A goal that changes the clause's code and its variables.
fn goal(turn: usize) -> String {
    format!("Edited{turn} = new({turn}), nonvar(Edited{turn}), ")
}

fn open(editor: &mut Editor, spot: &Spot) {
    editor.open(&spot.file);
    await_diagnostics(editor, &spot.file, 1);
}

fn edit(editor: &mut Editor, spot: &Spot, turn: usize) -> f64 {
    let start = Instant::now();
    let version = editor.edit(&spot.file, spot.offset..spot.offset, &goal(turn));
    await_diagnostics(editor, &spot.file, version);
    start.elapsed().as_secs_f64()
}

fn await_diagnostics(editor: &mut Editor, file: &str, version: i64) {
    let uri = editor.uri(file);
    editor.until(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
    editor.log.clear();
}

/// The 50th and the 95th.
fn percentiles(mut times: Vec<f64>) -> [f64; 2] {
    times.sort_by(f64::total_cmp);
    [50, 95].map(|share| times.get(times.len() * share / 100).copied().unwrap_or(f64::NAN))
}

fn shown([median, slow]: [f64; 2]) -> String {
    format!("median {:.0} ms, 95th percentile {:.0} ms", median * 1e3, slow * 1e3)
}
