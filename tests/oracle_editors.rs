//! Real editors, set up as the manual says, each through a diagnostic, a hover, a jump and a fix.

#[path = "support/command.rs"]
mod command;

use std::fs;
use std::path::Path;

use command::{outside, text};

const MAIN: &str = "\
:- module(main, [main/0]).
:- use_module(sizes).

main :-
    size([a, b], Size), atom_length('\u{1F600}', _), writln(Size).
";

const SIZES: &str = ":- module(sizes, [size/2]).\n\nsize(List, Size) :- length(List, Size).\n";

const EXPECTED: &str = "\
diagnostic on line 5: writln/1 is not defined
hover: Size: integer, ground
jump: sizes.pl:3
diagnostics after the fix: 0
";

/// The manual's block of code in a language.
fn setup(language: &str) -> String {
    let manual = include_str!("../docs/editors.md");
    let (_, rest) = manual.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0.to_owned()
}

/// Runs an editor in a new project, with the setup in the file `setup` and the server on the path.
fn drive(language: &str, editor: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let project = folder.path().join("a project");
    fs::create_dir(&project).unwrap();
    let files = [
        ("main.pl", MAIN),
        ("sizes.pl", SIZES),
        ("hornscope.toml", ""),
        ("setup", &setup(language)),
    ];
    files.iter().for_each(|(name, text)| fs::write(project.join(name), text).unwrap());
    outside("git", &["init", "--quiet", text(&project)]);
    let binaries = Path::new(env!("CARGO_BIN_EXE_hornscope")).parent().unwrap();
    let path = format!("PATH={}:{}", text(binaries), std::env::var("PATH").unwrap());
    let home = format!("HOME={}", text(folder.path()));
    let run =
        outside("env", &[&["-C", text(&project), &path, &home, "LC_ALL=C.UTF-8"], editor].concat());
    let seen = fs::read_to_string(project.join("seen")).unwrap_or_default();
    assert_eq!(seen, EXPECTED, "{}{}", run.out, run.err);
    assert_eq!(
        fs::read_to_string(project.join("main.pl")).unwrap(),
        MAIN.replace("writln", "writeln")
    );
}

#[test]
#[ignore = "needs nvim"]
fn neovim_drives_the_server() {
    let script = concat!("luafile ", env!("CARGO_MANIFEST_DIR"), "/tests/oracle/neovim.lua");
    drive("lua", &["nvim", "--headless", "--clean", "-n", "-c", script, "-c", "qall!"]);
}

#[test]
#[ignore = "needs emacs and eglot"]
fn emacs_drives_the_server() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/oracle/emacs.el");
    drive("elisp", &["emacs", "--batch", "--load", script]);
}
