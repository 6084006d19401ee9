//! `hornscope read` against SWI-Prolog's own reader, on SWI-Prolog's library.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rayon::prelude::*;

const JUDGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/oracle/same_terms.pl");

#[test]
#[ignore = "oracle: needs swipl"]
fn read_gives_the_same_terms_as_swipl_on_its_library() {
    let files = library_files();
    let verdicts: Vec<String> = files.par_iter().flat_map(|file| judge(file)).collect();
    let count = |kind| verdicts.iter().filter(|verdict| verdict.starts_with(kind)).count();
    let (same, differing) = (count("same"), count("differs"));
    let (unread, extra) = (count("unread"), count("extra"));

    for verdict in verdicts.iter().filter(|verdict| !verdict.starts_with("same")) {
        println!("{verdict}");
    }
    println!("{} files: {same} terms the same, {differing} not", files.len());
    println!("swipl cannot read {unread} terms; {extra} that hornscope printed match none");
    assert!(same > 10_000, "too little of the library is installed");
    let invented = extra.saturating_sub(differing + unread);
    assert!((differing + invented) * 1000 <= same + differing);
}

fn library_files() -> Vec<PathBuf> {
    let goal = "absolute_file_name(swi(library), Folder, [file_type(directory)]), write(Folder)";
    let folder = swipl(["-g", goal, "-t", "halt"]);
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    let paths = walk.map(|entry| entry.unwrap().into_path());
    let mut files: Vec<_> = paths.filter(|path| path.extension() == Some("pl".as_ref())).collect();
    files.sort();
    files
}

/// The judge's verdict on each term of `file`.
fn judge(file: &Path) -> Vec<String> {
    let read =
        Command::new(env!("CARGO_BIN_EXE_hornscope")).arg("read").arg(file).output().unwrap();
    assert!(matches!(read.status.code(), Some(0 | 1)), "{}: {}", file.display(), read.status);
    let printed = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&printed, read.stdout).unwrap();
    let verdicts = swipl([Path::new(JUDGE), Path::new("--"), file, printed.path()]);
    verdicts.lines().map(|verdict| format!("{verdict} in {}", file.display())).collect()
}

fn swipl(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    let mut command = Command::new("timeout");
    command.args(["120", "swipl"]).args(args).env("LC_ALL", "C.UTF-8").stdin(Stdio::null());
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
