//! The order of files, of predicates and of the work changes nothing.

use fastrand::Rng;
use indexmap::IndexMap;

use crate::command::{self, hornscope};
use crate::projects::{Files, for_seeds};

/// The directives stay first, and each predicate keeps the order of its clauses.
fn with_predicates_shuffled(text: &str, rng: &mut Rng) -> String {
    let mut groups: IndexMap<&str, String> = IndexMap::new();
    for line in text.lines() {
        let name = line.split(['(', ' ', '.']).next().unwrap();
        *groups.entry(name).or_default() += &format!("{line}\n");
    }
    let mut groups: Vec<String> = groups.into_values().collect();
    rng.shuffle(&mut groups[1..]);
    groups.concat()
}

#[test]
fn reordering_files_and_predicates_changes_no_row_and_no_finding() {
    for_seeds(|seed, rng| {
        let files = Files::random(rng);
        let mut reordered = files.clone();
        reordered.0.reverse();
        rng.shuffle(&mut reordered.0[1..]);
        for (_, text) in &mut reordered.0 {
            *text = with_predicates_shuffled(text, rng);
        }
        let [before, after] = [files, reordered].map(|it| it.results(seed, |_| true));
        before.assert_same(&after, &format!("seed {seed}"));
    });
}

#[test]
fn the_number_of_jobs_changes_no_output() {
    for_seeds(|seed, rng| {
        // Many projects in one, since a small one is not shared among threads.
        let folder = tempfile::tempdir().unwrap();
        for part in 0..4 {
            for (name, text) in Files::random(rng).0 {
                let text = text.replace("m0", &format!("m{part}_0"));
                let text = text.replace("m1", &format!("m{part}_1"));
                let text = text.replace("m2", &format!("m{part}_2"));
                let name = name.replace('m', &format!("m{part}_"));
                std::fs::write(folder.path().join(name), text).unwrap();
            }
        }
        let command = ["check", "signatures", "analyze"][seed as usize % 3];
        let [one, many] = ["1", "4"].map(|jobs| {
            hornscope(
                &[command, command::text(folder.path()), "--format", "json", "--jobs", jobs],
                "",
            )
        });
        assert!(one.status < 2 && one.out.len() > 1_000, "seed {seed}: {}", one.err);
        assert!((one.status, one.out) == (many.status, many.out), "seed {seed}");
    });
}
