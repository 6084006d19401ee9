//! On random programs the solvers agree, under any limits and whatever is memoised.

#[path = "../../tests/support/random.rs"]
mod random;

use clap::ValueEnum;
use rayon::prelude::*;

use super::{Analysis, Engine, Memory, Options, Order, Prepared, Successes, Table, Variants};
use crate::domain::{Depth, DomainKind};
use crate::fixpoint::{Allowance, Limits};
use crate::load::{self, Input, LoadOptions, Project};
use crate::threads;

/// So low that every recursion passes them, and many calls and sets.
const LOW: Limits = Limits {
    goals_within: Allowance { fixed: 0, each: 1 },
    tasks_within: Allowance { fixed: 0, each: 2 },
    calls_below: Allowance { fixed: 8, each: 0 },
    set_size: 2,
    memoises: true,
};

/// Runs a test on each random program, and adds up what it counts.
fn on_random_programs(test: impl Fn(u64, &Project) -> usize + Sync) -> (usize, usize) {
    let seeds = std::env::var("HORNSCOPE_SEEDS").map_or(64, |count| count.parse().unwrap());
    let run = |seed| {
        let input = Input::Text { name: "random.pl".into(), text: random::program(seed).into() };
        test(seed, &load::load(&[input], &LoadOptions::default()).unwrap())
    };
    (threads::run(|| (0..seeds).into_par_iter().map(run).sum()), seeds as usize)
}

/// A setting for each seed, so that all are met in every domain.
fn settings(seed: u64, limits: Limits) -> impl Iterator<Item = Options> {
    DomainKind::value_variants().iter().map(move |&domain| {
        let is_closed =
            !matches!(domain, DomainKind::Sharing | DomainKind::Shfr | DomainKind::Types);
        let mut it =
            Options { domain, entries: vec!["top/0".to_owned()], limits, ..Options::default() };
        match seed % 8 {
            1 => it.variants = Variants::Mono,
            2 => it.successes = Successes::Set,
            3 => (it.entries, it.goal_independent) = (Vec::new(), true),
            4 if is_closed => it.order = Order::Any,
            5 => (it.depth, it.no_specialize) = (Depth::Auto, true),
            6 => it.points = true,
            7 => it.entries.clear(),
            _ => {}
        }
        it
    })
}

fn analyze(project: &Project, options: &Options) -> Analysis {
    super::analyze(project, options, &Memory::default()).unwrap()
}

/// All that an analysis says.
fn text(Analysis { predicates, widened, .. }: &Analysis) -> String {
    serde_json::to_string_pretty(&(predicates, widened)).unwrap()
}

/// Whether anything is coarsened.
fn all_engines_agree(seed: u64, project: &Project, options: &Options) -> bool {
    let memory = Memory::default();
    let prepared = Prepared::new(project, options, &options.compile_options(), &memory).unwrap();
    prepared.solve(|results| {
        let analysis =
            |results: &_| Analysis::new(&prepared, results, &Table::new(results), options);
        let first = analysis(results);
        for engine in [Engine::TopDown, Engine::Chaotic, Engine::Reference] {
            let other = analysis(&results.by(engine).unwrap());
            let program = &project.sources[0].text;
            assert!(
                text(&first) == text(&other),
                "seed {seed}, {engine:?}, {options:?}\n{program}"
            );
        }
        !first.widened.is_empty()
    })
}

#[test]
fn all_engines_agree_on_random_programs() {
    on_random_programs(|seed, project| {
        settings(seed, Limits::default()).filter(|it| all_engines_agree(seed, project, it)).count()
    });
}

#[test]
fn all_engines_agree_under_limits_that_coarsen_most_programs() {
    let (coarsened, seeds) = on_random_programs(|seed, project| {
        settings(seed, LOW).filter(|it| all_engines_agree(seed, project, it)).count()
    });
    assert!(2 * coarsened > 7 * seeds, "only {coarsened} of {} runs", 7 * seeds);
}

#[test]
fn memoising_changes_no_table() {
    let unmemoised = |options: &Options| Options {
        limits: Limits { memoises: false, ..options.limits },
        ..options.clone()
    };
    on_random_programs(|seed, project| {
        for options in settings(seed, Limits::default()) {
            let [on, off] = [&options, &unmemoised(&options)].map(|it| text(&analyze(project, it)));
            assert!(on == off, "seed {seed}, {options:?}\n{}", project.sources[0].text);
        }
        0
    });
}

/// Each pair of goals differs only in what some domain does not otherwise look at.
#[test]
fn memoising_tells_apart_all_that_a_goal_depends_on() {
    let goals = [
        "must_be(integer, X)",
        "must_be(callable, X)",
        "must_be(list(atom), X)",
        "must_be(list(any), X)",
        "X is 1 + 2",
        "X is 1 / 2",
        "X = f(a)",
        "X = g(a)",
        "X = [a]",
        "f(X) = g(X)",
        "f(X) = f(X)",
        "findall(Y, Y = a, X)",
        "findall(X, fail, [])",
        "findall(X, fail, a)",
        "var(X)",
        "var(f(X))",
    ];
    let clauses = goals.iter().enumerate().map(|(at, goal)| format!("p{at}(X) :- {goal}.\n"));
    let input = Input::Text { name: "pairs.pl".into(), text: clauses.collect::<String>().into() };
    let project = load::load(&[input], &LoadOptions::default()).unwrap();
    for &domain in DomainKind::value_variants() {
        let [on, off] = [true, false].map(|memoises| {
            let limits = Limits { memoises, ..Limits::default() };
            text(&analyze(&project, &Options { domain, limits, ..Options::default() }))
        });
        assert_eq!(on, off, "{domain:?}");
    }
}
