//! Every line that `signatures` prints must be a mode to PlDoc's own parser, with types that
//! `library(error)` knows.

use std::io::Write as _;
use std::path::Path;
use std::process::{Command, Stdio};

const AWKWARD: &str = r"
    top :- (-), dynamic, 'two words'(_), '\\'(1, _), (a + b), 'ünï'(_), p('A', (dynamic), ','),
        q(_), phrase((empty, (*)), _), twice(print(1)).
    (-). (dynamic). 'two words'([]). '\\'(X, X-X). _ + _. 'ünï'('\n'). p(_, _, _).
    q(true). q(false). empty --> []. (*) --> [].
    :- meta_predicate twice(0).
    twice(Goal) :- Goal, Goal.";

#[test]
#[ignore = "needs swipl"]
fn printed_lines_are_valid_pldoc() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = tempfile::tempdir().unwrap();
    let awkward = folder.path().join("awkward.pl");
    std::fs::write(&awkward, AWKWARD).unwrap();
    let home = run(Command::new("timeout").args(["30", "swipl", "--home"]));
    let library = Path::new(home.trim()).join("library");

    let mut lines = tempfile::NamedTempFile::new().unwrap();
    let mut count = 0;
    for path in [awkward, root.join("examples"), library] {
        let program = env!("CARGO_BIN_EXE_hornscope");
        let printed = run(Command::new("timeout").args(["600", program, "signatures"]).arg(&path));
        assert!(printed.lines().all(|line| line.is_empty() || line.starts_with('%')));
        let before = count;
        for line in printed.lines().filter_map(|line| line.strip_prefix("%!")) {
            writeln!(lines, "{line}").unwrap();
            count += 1;
        }
        assert!(count >= before + 12, "too few lines for {}", path.display());
    }
    let mut swipl = Command::new("timeout");
    swipl.args(["120", "swipl", "-q", "-f", "none", "-g", "main", "-t", "halt"]);
    swipl.arg(root.join("tests/oracle/pldoc_modes.pl")).arg("--").arg(lines.path());
    assert_eq!(run(&mut swipl), format!("{count} lines\n"));
    println!("{count} lines are valid");
}

fn run(command: &mut Command) -> String {
    let output = command.stdin(Stdio::null()).output().expect("`timeout` runs");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(0 | 1)), "{command:?}: {errors}");
    String::from_utf8(output.stdout).unwrap()
}
