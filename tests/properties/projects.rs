//! Random projects of several modules, and all that is said of them.

use std::collections::BTreeMap;

use fastrand::Rng;
use hornscope::{CheckOptions, DomainKind, LoadOptions, Options, Project, Remark};
use rayon::prelude::*;

use crate::random;

const MODULES: usize = 3;

const DOMAINS: [DomainKind; 6] = [
    DomainKind::Pos,
    DomainKind::Shfr,
    DomainKind::Depth,
    DomainKind::Sharing,
    DomainKind::Inst,
    DomainKind::Ground,
];

/// Clauses in which `check` has something to find.
const FAULTS: [&str; 6] = [
    "go :- id(text, X), Y is X + 1, print(Y).",
    "go :- id(_, X), atom_length(X, N), print(N).",
    "go :- colour(green).",
    "go :- colur(red).",
    "go :- size(node(leaf, 1, leaf), N), N = big.",
    "go :- atom_to_term(colour, Goal, _), call(Goal, _).",
];

const LIBRARY: &str = "go.
id(X, X).
colour(red).
colour(blue).
size(leaf, 0).
size(node(L, _, R), N) :- size(L, A), size(R, B), N is A + B + 1.";

/// The text of each file, a clause or directive on each line.
#[derive(Clone)]
pub struct Files(pub Vec<(String, String)>);

/// Runs a test with each of some seeds. `HORNSCOPE_SEEDS` says how many.
pub fn for_seeds(test: impl Fn(u64, &mut Rng) + Sync) {
    let seeds = std::env::var("HORNSCOPE_SEEDS").map_or(6, |count| count.parse().unwrap());
    (0..seeds).into_par_iter().for_each(|seed| test(seed, &mut Rng::with_seed(seed)));
}

impl Files {
    /// The modules `m0`, `m1` and so on, each of which calls into the next.
    pub fn random(rng: &mut Rng) -> Files {
        let programs: Vec<String> = (0..MODULES).map(|_| random::program(rng.u64(..))).collect();
        let file = |at: usize| {
            let mut lines = vec![format!(":- module(m{at}, [top/0, go/0]).")];
            if let Some(next) = programs.get(at + 1) {
                let body = next.lines().find_map(|line| line.strip_prefix("top :- ")).unwrap();
                lines.push(format!(":- use_module(m{}, []).", at + 1));
                lines.push(format!("top :- m{}:({}).", at + 1, body.trim_end_matches('.')));
            }
            lines.extend(programs[at].lines().map(str::to_owned));
            lines.extend(rng.choose_multiple(FAULTS, 2).into_iter().map(str::to_owned));
            lines.extend(LIBRARY.lines().map(str::to_owned));
            (format!("m{at}.pl"), lines.join("\n") + "\n")
        };
        Files((0..MODULES).map(file).collect())
    }

    pub fn load(&self) -> Project {
        Project::from_texts(&self.0, &LoadOptions::default()).unwrap()
    }

    /// A place by the text of its line, which stays the same when the line moves.
    fn place(&self, file: &str, line: usize) -> String {
        let (_, text) = self.0.iter().find(|(name, _)| name == file).unwrap();
        format!("{file} `{}`", text.lines().nth(line - 1).unwrap_or_default())
    }

    /// The rows, signatures and findings of the files that `is_wanted` picks, by their subjects.
    pub fn results(&self, seed: u64, is_wanted: impl Fn(&str) -> bool) -> Results {
        let (project, mut results) = (self.load(), Results::default());
        let signatures = project.signatures(&Options::default()).unwrap();
        for analysis in [&project.analyze(&options(seed)).unwrap(), &signatures.analysis] {
            for it in analysis.predicates.iter().filter(|it| is_wanted(&it.file)) {
                let rows = serde_json::to_string(&it.patterns).unwrap();
                results.add(format!("{} {}/{}", it.file, it.name, it.arity), rows);
            }
        }
        for line in &signatures.lines {
            let it = &signatures.analysis.predicates[line.predicate];
            if is_wanted(&it.file) {
                results.add(format!("{} {}/{}", it.file, it.name, it.arity), line.to_string());
            }
        }
        let show = |it: &Remark| {
            format!("{} at {}: {}", self.place(&it.file, it.line), it.column, it.message)
        };
        let findings = project.check(&CheckOptions::default()).unwrap().findings;
        for it in findings.iter().filter(|it| is_wanted(&it.at.file)) {
            results.add(show(&it.at), format!("{:?} {:?}", it.code, it.help));
            results.findings += 1;
        }
        results
    }
}

pub fn options(seed: u64) -> Options {
    let mut options = Options::default();
    options.domain = DOMAINS[seed as usize % DOMAINS.len()];
    options
}

#[derive(Default)]
pub struct Results {
    by_subject: BTreeMap<String, Vec<String>>,
    findings: usize,
}

impl Results {
    fn add(&mut self, subject: String, said: String) {
        self.by_subject.entry(subject).or_default().push(said);
    }

    #[track_caller]
    pub fn assert_same(&self, other: &Results, context: &str) {
        assert!(self.findings > 0, "{context}: nothing to compare");
        for subject in self.by_subject.keys().chain(other.by_subject.keys()) {
            let [own, others] = [self, other].map(|it| it.by_subject.get(subject));
            assert_eq!(own, others, "{context}: {subject}");
        }
    }
}
