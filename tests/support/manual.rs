//! Runs the commands that the manual shows.
//!
//! A page is gone through from the top, in a folder that has `examples`. A block of Prolog whose
//! first line is a comment such as `% src/shop.pl` is written to that file. A `console` block has
//! commands after `$ `, each with all that it prints. Of an `sh` block, the lines that start with
//! `hornscope` are run, and must do their work.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A command that has one of these needs more than Rust.
const OUTSIDE: [&str; 2] = ["/usr/lib/swi-prolog", "| dot "];

/// Runs the commands that need outside programs, or those that need none. Gives their number.
pub fn run_all(with_outside: bool) -> usize {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut pages: Vec<PathBuf> = docs.filter(|it| it.extension().unwrap() == "md").collect();
    pages.extend(["README.md", "CONTRIBUTING.md"].map(|name| root.join(name)));
    let is_wanted = |command: &str| OUTSIDE.iter().any(|it| command.contains(it)) == with_outside;
    pages.iter().map(|page| run_page(page, &root.join("examples"), &is_wanted)).sum()
}

fn run_page(page: &Path, examples: &Path, is_wanted: &dyn Fn(&str) -> bool) -> usize {
    let (folder, mut count) = (tempfile::tempdir().unwrap(), 0);
    let folder = folder.path();
    for example in fs::read_dir(examples).unwrap().map(|entry| entry.unwrap()) {
        let text = fs::read_to_string(example.path()).unwrap();
        write(&folder.join("examples").join(example.file_name()), &text);
    }
    for block in fs::read_to_string(page).unwrap().split("\n```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("prolog", program) => {
                let name = program.lines().next().and_then(|line| line.strip_prefix("% "));
                if let Some(name) = name.filter(|name| name.ends_with(".pl")) {
                    write(&folder.join(name), &format!("{program}\n"));
                }
            }
            ("console", session) => {
                for shown in format!("\n{session}").split("\n$ ").skip(1) {
                    let (command, expected) = shown.split_once('\n').unwrap_or((shown, ""));
                    if is_wanted(command) {
                        let printed = without_times(&run(command, folder));
                        assert!(
                            printed == without_times(expected),
                            "{page:?}: {command}\n{printed}"
                        );
                        count += 1;
                    }
                }
            }
            ("sh", script) => {
                for command in script.lines().filter(|it| it.starts_with("hornscope ")) {
                    count +=
                        usize::from(is_wanted(command).then(|| run(command, folder)).is_some());
                }
            }
            _ => {}
        }
    }
    count
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
}

/// What a command prints, as a terminal would show it.
fn run(command: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_hornscope")).parent().unwrap().display();
    let script = format!("PATH='{binaries}':$PATH; exec 2>&1; {command}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(folder).stdin(Stdio::null());
    let output = shell.output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{command}\n{printed}");
    printed
}

/// Times are all that differs between two runs.
fn without_times(text: &str) -> String {
    let line = |line| if str::starts_with(line, "time ") { "time" } else { line };
    Vec::from_iter(text.trim_end().lines().map(line)).join("\n")
}
