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

/// Each of the last two directives leads to another limit, by way of one component.
#[test]
fn the_order_of_directives_does_not_decide_what_is_coarsened() {
    let names = Vec::from_iter((0..12).map(|at| format!("X{at}")));
    let (mut rotated, mut swapped) = (names.clone(), names.clone());
    rotated.rotate_left(1);
    swapped.swap(0, 1);
    let [all, rotated, swapped] = [names, rotated, swapped].map(|it| it.join(","));
    let ground =
        |count| Vec::from_iter((0..12).map(|at| if at < count { "G" } else { "_" })).join(",");
    let call = |name, count| format!("read(G), atom(G), {name}({})", ground(count));
    let shuffles = |it| {
        format!("{it}({all}). {it}({all}) :- {it}({rotated}). {it}({all}) :- {it}({swapped}).")
    };
    let program = format!(
        "{} {} c({all}) :- {}. e({all}) :- f({all}). e({all}) :- f({}).
        f({all}) :- d({all}). f({all}) :- {}. :- {}.",
        shuffles("d"),
        shuffles("c"),
        call("e", 12),
        ground(0),
        call("c", 12),
        call("d", 1)
    );
    let [first, second] = [["c", "e"], ["e", "c"]].map(|[first, second]| {
        let text = format!("{program}\n:- {}. :- {}.", call(first, 6), call(second, 6));
        hornscope(&["analyze", "-", "--format", "json"], &text).json()["widened"].clone()
    });
    assert_ne!(first, serde_json::json!([]));
    assert_eq!(first, second);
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
