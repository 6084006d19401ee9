//! The engines on a problem that has nothing to do with Prolog.

use super::{Body, Interpretation, Relation, Rule, RuleSet, naive, semi_naive};
use crate::keyed::Held;

/// Shortest distances: relation `n` holds the distance to node `n`, and smaller is greater.
struct Distances;

#[derive(Clone, Copy)]
enum Function {
    Plus(u32),
    Sum,
}

impl Interpretation for Distances {
    type Value = u32;
    type Function = Function;

    fn map(&mut self, function: Function, key: u32, value: u32) -> Option<(u32, u32)> {
        let Function::Plus(length) = function else { return None };
        Some((key, value + length))
    }

    fn lookup(&mut self, _: Function, _: u32) -> Option<u32> {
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

/// The distances that both engines find.
fn distances(rules: Vec<Rule<Function>>, count: usize) -> Vec<Option<u32>> {
    let set = RuleSet { rules, ranks: (0..count as u32).map(|node| node % 3).collect() };
    let [fast, slow] = [semi_naive, naive].map(|evaluate| {
        let model = evaluate(&set, &mut Distances);
        (0..count).map(|node| model.facts.get(node, 0).first().copied()).collect::<Vec<_>>()
    });
    assert_eq!(fast, slow);
    fast
}

fn rule(head: u32, function: Function, body: Body) -> Rule<Function> {
    Rule { head: Relation(head), function, body }
}

#[test]
fn a_better_value_replaces_the_old_one_and_all_that_followed_from_it() {
    let edge = |from, to, length| rule(to, Function::Plus(length), Body::Copy(Relation(from)));
    let rules = vec![
        rule(0, Function::Plus(0), Body::Fact),
        edge(0, 3, 10),
        edge(0, 2, 1),
        edge(2, 3, 1),
        edge(3, 0, 1),
        rule(4, Function::Sum, Body::Join(Relation(3), Relation(3))),
    ];
    assert_eq!(distances(rules, 5), [Some(0), None, Some(1), Some(2), Some(4)]);
}

#[test]
fn semi_naive_evaluation_agrees_with_naive_evaluation() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let rules = (0..20).map(|at| {
            let (head, left, right) =
                (random.u32(..8), Relation(random.u32(..8)), Relation(random.u32(..8)));
            match at % 4 {
                0 if at < 8 => rule(head, Function::Plus(random.u32(..20)), Body::Fact),
                1 => rule(head, Function::Sum, Body::Join(left, right)),
                _ => rule(head, Function::Plus(random.u32(..5)), Body::Copy(left)),
            }
        });
        assert!(distances(rules.collect(), 8).iter().any(Option::is_some), "seed {seed}");
    }
}
