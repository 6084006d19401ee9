//! After a text is replaced, a project says what a fresh one says, and works less for it.

use fastrand::Rng;
use hornscope::{CheckOptions, LoadOptions, Options, Project};

use crate::projects::{Files, for_seeds, options};

const EDITS: usize = 6;

/// Lines that change what other clauses mean.
const LINES: [&str; 16] = [
    "% A remark.",
    ":- dynamic p1/1, p1/2, p1/3.",
    ":- dynamic colour/1.",
    ":- table size/2.",
    ":- meta_predicate id(0, ?).",
    ":- use_module(missing).",
    ":- use_module(library(yall)).",
    ":- use_module(extra).",
    ":- op(700, xfx, nv).",
    "append(_, _, joined).",
    "colur(red).",
    "id(f(X), X) :- call(X).",
    "seen(X, _, _) :- setarg(1, X, a).",
    "go :- clause(p0(_), Body), call(Body).",
    "go :- m2:id(a, X), freeze(X, true).",
    "broken( :- .",
];

const EXTRA: &str = ":- module(extra, [colur/1, member/2]).\ncolur(_).\nmember(one, _).\n";

/// Changes or adds a file, and gives its position.
fn edit(files: &mut Files, rng: &mut Rng) -> usize {
    if rng.u8(..12) == 0 && files.0.iter().all(|(name, _)| name != "extra.pl") {
        files.0.push(("extra.pl".into(), EXTRA.into()));
        return files.0.len() - 1;
    }
    let other = Files::random(rng).0.swap_remove(0).1;
    let new = other.lines().nth(rng.usize(3..other.lines().count())).unwrap();
    let file = rng.usize(..files.0.len());
    let mut lines: Vec<&str> = files.0[file].1.lines().collect();
    let at = rng.usize(1..lines.len());
    match rng.u8(..8) {
        0 if lines.len() > 2 => _ = lines.remove(at),
        1 => lines[at] = new,
        2 => lines.insert(at, new),
        3 => lines[at..].rotate_left(1),
        _ => lines.insert(at, rng.choice(LINES).unwrap()),
    }
    files.0[file].1 = lines.join("\n") + "\n";
    file
}

/// All that a project says, places included.
fn everything(project: &Project, seed: u64) -> [String; 3] {
    let mut options = options(seed);
    (options.points, options.calls) = (seed % 2 == 1, true);
    let signatures = project.signatures(&Options::default()).unwrap();
    let [analysis, typed] = [&project.analyze(&options).unwrap(), &signatures.analysis].map(|it| {
        let said = (&it.predicates, &it.assumptions, &it.widened, &it.diagnostics);
        format!("{}{:?}", serde_json::to_string(&said).unwrap(), it.calls)
    });
    let lines: Vec<String> = signatures.lines.iter().map(ToString::to_string).collect();
    let checked = project.check(&CheckOptions::default()).unwrap();
    [analysis, typed + &lines.join("\n"), format!("{checked:?}")]
}

fn incremental(files: &Files) -> Project {
    let mut options = LoadOptions::default();
    options.incremental = true;
    Project::from_texts(&files.0, &options).unwrap()
}

#[test]
fn after_each_random_edit_the_result_is_a_fresh_one() {
    for_seeds(|seed, rng| {
        let mut files = Files::random(rng);
        let mut project = incremental(&files);
        everything(&project, seed);
        for turn in 0..EDITS {
            let edited = edit(&mut files, rng);
            let (name, text) = &files.0[edited];
            project.set_text(name, text).unwrap();
            let [kept, fresh] = [&project, &files.load()].map(|it| everything(it, seed));
            for (kept, fresh) in kept.iter().zip(&fresh) {
                assert!(kept == fresh, "seed {seed}, edit {turn} of {name}:\n{kept}\n{fresh}");
            }
        }
    });
}

#[test]
fn moving_lines_solves_nothing() {
    for_seeds(|seed, rng| {
        let files = Files::random(rng);
        let mut project = incremental(&files);
        let units = |it: &Project| it.analyze(&options(seed)).unwrap().stats.work.units.unwrap();
        assert!(units(&project) > 0);
        for (name, text) in &files.0 {
            project.set_text(name, &text.replace(".\n", ".\n\n% A remark.\n")).unwrap();
            assert_eq!(units(&project), 0, "seed {seed}");
        }
    });
}

#[test]
fn a_change_goes_only_as_far_as_it_changes_answers() {
    let chain: String = (0..50).map(|at| format!("p{at}(X) :- p{}(X).\n", at + 1)).collect();
    let text = |last: &str| format!(":- module(chain, [p0/1]).\n{chain}{last}\n");
    let mut project = incremental(&Files(vec![("chain.pl".into(), text("p50(a)."))]));
    let mut units_after = |last| {
        project.set_text("chain.pl", &text(last)).unwrap();
        project.analyze(&Options::default()).unwrap().stats.work.units.unwrap()
    };
    // One for each predicate, and one for the entry, which waits for no answer.
    assert_eq!(units_after("p50(a)."), 52);
    assert_eq!(units_after("p50(X) :- atom(X)."), 1);
    assert_eq!(units_after("p50(_)."), 51);
}
