//! Non-failure and determinacy beside CiaoPP's, on the programs of `SWI-Prolog/bench` that it
//! finishes.
//!
//! `HORNSCOPE_BENCH` names the folder of those programs. CiaoPP's results are read from
//! `HORNSCOPE_PEERS`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs};

use hornscope::{Determinism, LoadOptions, Options, Project};

#[test]
#[ignore = "needs the programs of SWI-Prolog/bench"]
fn at_least_as_many_predicates_are_proved_as_by_ciaopp() {
    let folder = PathBuf::from(env::var_os("HORNSCOPE_BENCH").expect("HORNSCOPE_BENCH is set"));
    let peers = PathBuf::from(env::var_os("HORNSCOPE_PEERS").expect("HORNSCOPE_PEERS is set"));
    let table = fs::read_to_string(peers.join("determinism.tsv")).unwrap();
    let mut options = Options::default();
    options.entries.push("top/0".to_owned());

    let mut analyses = BTreeMap::new();
    let (mut ours, mut theirs) = ([0; 2], [0; 2]);
    for row in table.lines().skip(1) {
        let [program, name, arity, never_fails, at_most_one] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("`{row}` is no row");
        };
        let analysis = analyses.entry(program).or_insert_with(|| {
            let path = folder.join(program).with_extension("pl");
            let project = Project::load(&[path], &LoadOptions::default()).unwrap();
            project.signatures(&options).unwrap().analysis
        });
        let mut predicates = analysis.predicates.iter();
        let predicate = predicates.find(|it| it.name == name && it.arity.to_string() == arity);
        let patterns = predicate.map_or(&[][..], |predicate| &predicate.patterns);
        let bounds = [(Determinism::Multi, never_fails), (Determinism::Semidet, at_most_one)];
        for (at, (bound, peer)) in bounds.into_iter().enumerate() {
            let mut verdicts = patterns.iter().map(|pattern| pattern.verdict.unwrap());
            let is_proved =
                !patterns.is_empty() && verdicts.all(|it| it.determinism.implies(bound));
            ours[at] += usize::from(is_proved);
            theirs[at] += usize::from(peer == "yes");
            if peer == "yes" && !is_proved {
                println!("only CiaoPP: {program}: {name}/{arity} is {}", bound.as_str());
            }
        }
    }
    println!("never fail: {} against CiaoPP's {}", ours[0], theirs[0]);
    println!("at most one solution: {} against CiaoPP's {}", ours[1], theirs[1]);
    assert!(theirs[0] > 0 && ours[0] >= theirs[0] && ours[1] >= theirs[1]);
}
