//! No text, entry or query makes anything panic: the project's own programs, mutated.
//!
//! `HORNSCOPE_INPUTS` is the number of inputs, and `HORNSCOPE_FIRST_SEED` where their seeds start.

use std::panic::catch_unwind;
use std::path::Path;

use fastrand::Rng;
use hornscope::{CheckOptions, Dialect, LoadOptions, Project};
use rayon::prelude::*;

use crate::command::{programs, setting};

const PIECES: [&str; 64] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "|",
    ",",
    ".",
    ". ",
    ":-",
    "-->",
    "=>",
    "==>",
    "!",
    ";",
    "->",
    "\\+",
    "'",
    "\"",
    "`",
    "\\",
    "0'",
    "0x",
    "1e",
    "1r",
    "9999999999999999999999",
    "-",
    "_",
    "X",
    "/*",
    "*/",
    "%",
    "\n%! ",
    " is det",
    "//",
    ":",
    "^",
    ">>",
    "{|",
    "||",
    "|}",
    "_{",
    ".put(",
    "⟨",
    "⟩",
    "«",
    "é",
    "\u{feff}",
    "\r\n",
    "\0",
    ":- if(",
    ":- else.",
    ":- table ",
    ":- dynamic ",
    ":- op(200,xfy,",
    ":- module(",
    ":- record ",
    "call(",
    "assertz(",
    "setarg(",
    "phrase(",
    " as ",
    "[]",
];
const DECLARATIONS: &str = "%! p(+A:list(integer), -B:oneof([a,b]), :C)// is semidet.\np(_, a, _) --> [].
:- meta_predicate q(0, ?).\n:- mode(q(+, -)).\n:- entry q(A, B) : (list(A, num), var(B)).\nq(G, _) :- G.
:- qmode(q(X, Y), [[X], [Y]]).\n:- det(q/2).\n:- begin_tests(t).\ntest(a, all(X == [1])) :- X = 1.\n";
const ENTRIES: [&str; 4] = ["top/0", "user:q(ground,var)", "p//3", "q(list(list(atom)),++)"];
const QUERIES: [&str; 3] = ["?- top.", "q(true, X), X = [_|_]", "phrase(p([1], B, c), L)"];
const DIALECTS: [Dialect; 8] = {
    use Dialect::{Gnu, Iso, Scryer, Swi, Traditional};
    [Swi, Swi, Swi, Swi, Traditional, Iso, Gnu, Scryer]
};

#[test]
fn mutated_inputs_are_checked_to_the_end() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["examples", "tests/cases/claims", "tests/cases/correct", "tests/cases/assumed"];
    let paths = folders.iter().flat_map(|folder| programs(root.join(folder)));
    let mut texts: Vec<String> = paths.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    texts.extend(vec![DECLARATIONS.to_owned(); 10]);

    let first = setting("HORNSCOPE_FIRST_SEED", 0);
    let seeds = (first..first + setting("HORNSCOPE_INPUTS", 400)).into_par_iter();
    let outcomes: Vec<_> =
        seeds.map(|seed| (seed, catch_unwind(|| is_checked(seed, &texts)).ok())).collect();
    let panicked: Vec<u64> = outcomes.iter().filter(|it| it.1.is_none()).map(|it| it.0).collect();
    assert_eq!(panicked, [0; 0], "these seeds panic");
    let checked = outcomes.iter().filter(|it| it.1 == Some(true)).count();
    assert!(2 * checked > outcomes.len(), "only {checked} inputs got as far as a check");
}

fn is_checked(seed: u64, texts: &[String]) -> bool {
    let rng = &mut Rng::with_seed(seed);
    let lines: Vec<&str> = rng.choice(texts).unwrap().lines().collect();
    let start = rng.usize(..lines.len().saturating_sub(8).max(1));
    let text = lines[start..lines.len().min(start + 12)].join("\n");
    let (mut loading, mut options) = (LoadOptions::default(), CheckOptions::default());
    loading.dialect = rng.choice(DIALECTS).unwrap();
    options.strict = rng.bool();
    let text = match rng.u8(..10) {
        0 => {
            options.entries.push(mutated(rng.choice(ENTRIES).unwrap(), rng));
            format!("{text}\n{DECLARATIONS}")
        }
        1 => {
            loading.queries.push(mutated(rng.choice(QUERIES).unwrap(), rng));
            format!("{text}\n{DECLARATIONS}")
        }
        _ => mutated(&text, rng),
    };
    Project::from_text("fuzz.pl", &text, &loading).is_ok_and(|it| it.check(&options).is_ok())
}

fn mutated(text: &str, rng: &mut Rng) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..=3) {
        let start = rng.usize(..=chars.len());
        let end = chars.len().min(start + rng.usize(..8));
        let new: Vec<char> = match rng.u8(..5) {
            0 => Vec::new(),
            1 => chars[start..end].repeat(rng.usize(2..40)),
            2 => chars
                .iter()
                .copied()
                .skip(rng.usize(..=chars.len()))
                .take(rng.usize(..20))
                .collect(),
            _ => rng.choice(PIECES).unwrap().chars().collect(),
        };
        let end = if rng.bool() { start } else { end };
        chars.splice(start..end, new);
    }
    chars.into_iter().collect()
}

#[test]
fn a_variable_in_any_argument_of_a_setting_is_checked() {
    for goal in
        ["setting(X, callable, go, \"\")", "setting(X:a, X, go, X)", "setting(a, X, go(X), X)"]
    {
        let text = format!(":- use_module(library(settings)).  :- {goal}.  go.");
        let project = Project::from_text("fuzz.pl", &text, &LoadOptions::default()).unwrap();
        assert!(project.check(&CheckOptions::default()).is_ok(), "{goal}");
    }
}
