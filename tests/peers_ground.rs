//! The ground arguments that CiaoPP finds in `SWI-Prolog/bench`, whose `programs` folder
//! `HORNSCOPE_BENCH` must name. `HORNSCOPE_PEERS` names the folder of CiaoPP's results. CI has
//! neither, and does not run this.

#[path = "support/command.rs"]
mod command;

use std::collections::HashMap;

use serde_json::Value;

/// Rows that follow from Ciao's translation of grammar rules, and not from SWI-Prolog's, which
/// unifies the last list only after a closing `{...}`. There `u(_,f(a),[],_)` calls and leaves
/// `unify_block//6` with that list unbound, through a clause that `top/0` happens not to take.
const CIAO_ONLY: [&str; 4] = [
    "unify, ciaopp-def: unify_block/8, call 8",
    "unify, ciaopp-def: unify_block/8, success 8",
    "unify, ciaopp-shfr: unify_block/8, call 8",
    "unify, ciaopp-shfr: unify_block/8, success 8",
];

#[test]
#[ignore = "needs SWI-Prolog/bench, and the peers' results"]
fn every_ground_argument_of_the_peer_is_found() {
    let folder = std::env::var("HORNSCOPE_BENCH").expect("HORNSCOPE_BENCH names the programs");
    let peers = std::env::var("HORNSCOPE_PEERS").expect("HORNSCOPE_PEERS names the peers' results");
    let rows = std::fs::read_to_string(format!("{peers}/ground-arguments.tsv")).unwrap();
    let mut analyses: HashMap<(&str, &str), Value> = HashMap::new();
    let (mut found, mut missed) = (0, Vec::new());
    for row in rows.lines().skip(1) {
        let [_, program, peer, name, arity, call, success] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let analysis = analyses.entry((program, peer)).or_insert_with(|| {
            let (path, domain) = (
                format!("{folder}/{program}.pl"),
                if peer == "ciaopp-def" { "pos" } else { "shfr" },
            );
            command::hornscope(
                &["analyze", &path, "--entry", "top/0", "--domain", domain, "--format", "json"],
                "",
            )
            .json()
        });
        let mut predicates = analysis["predicates"].as_array().unwrap().iter();
        let predicate = predicates
            .find(|it| it["name"] == name && it["arity"].as_u64() == arity.parse().ok())
            .expect(row);
        for (part, positions) in [("call", call), ("success", success)] {
            for at in positions.split(',').filter_map(|at| at.parse::<usize>().ok()) {
                let mut patterns = predicate["patterns"].as_array().unwrap().iter();
                match patterns.all(|it| it[part].is_null() || it[part]["args"][at - 1] == "ground")
                {
                    true => found += 1,
                    false => missed.push(format!("{program}, {peer}: {name}/{arity}, {part} {at}")),
                }
            }
        }
    }
    println!("{found} found");
    assert!(found > 1_000);
    assert_eq!(missed, CIAO_ONLY);
}
