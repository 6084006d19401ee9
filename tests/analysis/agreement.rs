//! The solvers give one result on the suite: that of the snapshots.

use hornscope::{LoadOptions, Project, Variants};
use rayon::prelude::*;

use crate::command::{stem, suite};
use crate::table::{DOMAINS, ENGINES, agreed, options, table, with};

#[test]
fn all_engines_give_the_snapshots_of_the_suite() {
    let tables = suite().into_par_iter().map(|path| {
        let project = Project::load(&[&path], &LoadOptions::default()).unwrap();
        let tables = DOMAINS.map(|domain| {
            let mono = with(options(domain, &[]), |it| it.variants = Variants::Mono);
            agreed(&project, &mono, &ENGINES[..3]);
            format!("% {domain:?}\n{}", table(&agreed(&project, &options(domain, &[]), &ENGINES)))
        });
        (path, tables.join("\n"))
    });
    let tables: Vec<_> = tables.collect();
    assert!(tables.len() >= 20);
    for (path, text) in tables {
        insta::with_settings!({snapshot_path => "../../snapshots/suite", prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(stem(&path), text);
        });
    }
}
