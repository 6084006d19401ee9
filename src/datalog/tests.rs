//! The engines on a problem that has nothing to do with Prolog.

use super::{
    Body, Evaluation, Interpretation, Relation, Rule, RuleSet, Table, TableId, naive, semi_naive,
};
use crate::keyed::Held;

/// Shortest distances: relation `n` holds the distance to node `n`, and smaller is greater.
struct Distances;

#[derive(Clone, Copy)]
enum Function {
    Plus(u32),
    Sum,
}

impl Interpretation for Distances {
    type Key = u32;
    type Value = u32;
    type Function = Function;

    fn map(&mut self, function: Function, key: u32, value: u32) -> Option<(u32, u32)> {
        let Function::Plus(length) = function else { return None };
        Some((key, value + length))
    }

    fn lookup(&mut self, _: Function, _: u32, _: u32) -> Option<u32> {
        Some(0)
    }

    fn combine(&mut self, _: Function, left: u32, right: u32) -> Option<u32> {
        Some(left + right)
    }

    fn insert(&mut self, _: Relation, held: &mut Held<u32>, new: u32) -> Option<u32> {
        held.first().is_none_or(|old| new < *old).then(|| {
            *held = Held::from_slice(&[new]);
            new
        })
    }
}

/// Two nodes to a table.
fn node(number: u32) -> Relation {
    Relation { table: TableId(number / 2), column: number % 2 }
}

fn rule_set(rules: Vec<Rule<Function>>, count: u32) -> RuleSet<Function> {
    let tables = (0..count.div_ceil(2)).map(|at| Table {
        width: 2,
        cost: 1,
        rank: at % 3,
        holds_back: at == 3,
    });
    RuleSet::new(tables.collect(), rules)
}

fn distance(model: &super::Model<u32, u32>, number: u32) -> Option<u32> {
    let row = model.facts.find((node(number).table, 0))?;
    model.facts.get(row, node(number).column as usize).first().copied()
}

/// The distances that both engines find.
fn distances(rules: Vec<Rule<Function>>, count: u32) -> Vec<Option<u32>> {
    let set = rule_set(rules, count);
    let [fast, slow] = [semi_naive, naive].map(|evaluate| {
        let model = evaluate(&set, &mut Distances);
        (0..count).map(|number| distance(&model, number)).collect::<Vec<_>>()
    });
    assert_eq!(fast, slow);
    fast
}

fn rule(head: u32, function: Function, body: Body) -> Rule<Function> {
    Rule { head: node(head), function, body }
}

#[test]
fn an_evaluation_goes_on_from_new_facts_and_starts_anew_without_the_old() {
    let sum = rule(4, Function::Sum, Body::Join(node(0), node(2)));
    let set = rule_set(vec![rule(0, Function::Plus(5), Body::Fact), sum], 5);
    let mut evaluation = Evaluation::default();
    for given in [1, 7] {
        evaluation.start(&set, &mut Distances);
        assert!(evaluation.run(&set, &mut Distances, |it| it.cost > 3));
        assert_eq!(distance(&evaluation.model, 4), None);
        evaluation.insert(&set, &mut Distances, node(2), 0, given);
        assert!(evaluation.run(&set, &mut Distances, |it| it.cost > 3));
        assert_eq!(distance(&evaluation.model, 4), Some(5 + given));
    }
    evaluation.start(&set, &mut Distances);
    assert!(!evaluation.run(&set, &mut Distances, |it| it.cost > 1));
}

#[test]
fn a_new_value_is_not_paired_with_those_that_are_superseded() {
    let set = rule_set(vec![rule(4, Function::Sum, Body::Join(node(0), node(2)))], 5);
    let mut evaluation = Evaluation::default();
    evaluation.start(&set, &mut Distances);
    for shorter in (0..1000).rev() {
        for side in [0, 2] {
            evaluation.insert(&set, &mut Distances, node(side), 0, shorter);
            evaluation.run(&set, &mut Distances, |_| false);
        }
    }
    assert_eq!(distance(&evaluation.model, 4), Some(0));
    // Each value fires, is paired with one other, and gives a sum that fires.
    assert!(evaluation.effort.tasks <= 3 * 2000, "{}", evaluation.effort.tasks);
}

#[test]
fn a_better_value_replaces_the_old_one_and_all_that_followed_from_it() {
    let edge = |from, to, length| rule(to, Function::Plus(length), Body::Copy(node(from)));
    let rules = vec![
        rule(0, Function::Plus(0), Body::Fact),
        edge(0, 3, 10),
        edge(0, 2, 1),
        edge(2, 3, 1),
        edge(3, 0, 1),
        rule(4, Function::Sum, Body::Join(node(3), node(3))),
    ];
    assert_eq!(distances(rules, 5), [Some(0), None, Some(1), Some(2), Some(4)]);
}

#[test]
fn semi_naive_evaluation_agrees_with_naive_evaluation() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let rules = (0..20).map(|at| {
            let (head, left, right) =
                (random.u32(..8), node(random.u32(..8)), node(random.u32(..8)));
            match at % 4 {
                0 if at < 8 => rule(head, Function::Plus(random.u32(..20)), Body::Fact),
                1 => rule(head, Function::Sum, Body::Join(left, right)),
                _ => rule(head, Function::Plus(random.u32(..5)), Body::Copy(left)),
            }
        });
        assert!(distances(rules.collect(), 8).iter().any(Option::is_some), "seed {seed}");
    }
}
