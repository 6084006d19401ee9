//! The solvers give one result: that of the snapshots on the suite, and each other's at random.

use hornscope::{
    Depth, DomainKind, Engine, LoadOptions, Options, Order, Project, Successes, Variants,
};
use rayon::prelude::*;

use crate::command::{stem, suite};
use crate::random;
use crate::table::{DOMAINS, ENGINES, agreed, options, project, table, with};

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

/// A setting for each seed, so that all are met in every domain.
fn setting(seed: u64, domain: DomainKind) -> Options {
    let is_closed = matches!(
        domain,
        DomainKind::Pos | DomainKind::Ground | DomainKind::Inst | DomainKind::Depth
    );
    with(options(domain, &["top/0"]), |it| match seed % 8 {
        1 => it.variants = Variants::Mono,
        2 => it.successes = Successes::Set,
        3 => (it.entries, it.goal_independent) = (Vec::new(), true),
        4 if is_closed => it.order = Order::Any,
        5 => (it.depth, it.no_specialize) = (Depth::Auto, true),
        6 => it.points = true,
        _ => {}
    })
}

#[test]
fn all_engines_agree_on_random_programs() {
    let seeds: u64 = std::env::var("HORNSCOPE_SEEDS").map_or(64, |count| count.parse().unwrap());
    let compared = (0..seeds).into_par_iter().map(|seed| {
        let text = random::program(seed);
        let project = project(&text);
        let exact = DOMAINS.iter().filter(|domain| {
            let options = setting(seed, **domain);
            let analyze = |engine: Engine| {
                project.analyze(&with(options.clone(), |it| it.engine = engine)).unwrap()
            };
            let analyses = ENGINES.map(analyze);
            // These two budgets run out in an order that is the solver's own.
            let is_exact =
                analyses.iter().flat_map(|it| &it.widened).all(|it| it.reason == "pattern-size");
            for (analysis, engine) in analyses.iter().zip(ENGINES).filter(|_| is_exact) {
                assert_eq!(
                    table(&analyses[0]),
                    table(analysis),
                    "seed {seed}, {engine:?}, {options:?}\n{text}"
                );
            }
            is_exact
        });
        exact.count() as u64
    });
    let compared: u64 = compared.sum();
    assert!(compared * 100 >= seeds * 7 * 95, "only {compared} runs were free of widening");
}
