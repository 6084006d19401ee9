//! The engines on a problem that has nothing to do with Prolog.

use super::{Body, Held, Interpretation, Model, Rule, naive, semi_naive};

/// Shortest distances: relation `n` holds the distance to node `n`, and smaller is greater.
struct Distances;

#[derive(Clone, Copy)]
enum Function {
    Plus(u32),
    Sum,
}

impl Interpretation for Distances {
    type Relation = usize;
    type Value = u32;
    type Function = Function;

    fn index(&self, relation: usize) -> usize {
        relation
    }

    fn rank(&self, relation: usize) -> u32 {
        relation as u32 % 3
    }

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

    fn insert(&mut self, _: usize, held: &mut Held<u32>, new: u32) -> Option<u32> {
        held.first().is_none_or(|old| new < *old).then(|| {
            *held = Held::from_slice(&[new]);
            new
        })
    }
}

fn distances(model: &Model<Distances>, count: usize) -> Vec<Option<u32>> {
    (0..count).map(|node| model.facts.get(&(node, 0)).map(|held| held[0])).collect()
}

#[test]
fn a_better_value_replaces_the_old_one_and_all_that_followed_from_it() {
    let edge = |from, head, length| Rule {
        head,
        function: Function::Plus(length),
        body: Body::Copy(from),
    };
    let rules = [
        Rule { head: 0, function: Function::Plus(0), body: Body::Fact },
        edge(0, 3, 10),
        edge(0, 2, 1),
        edge(2, 3, 1),
        edge(3, 0, 1),
        Rule { head: 4, function: Function::Sum, body: Body::Join(3, 3) },
    ];
    let expected = [Some(0), None, Some(1), Some(2), Some(4)];
    assert_eq!(distances(&semi_naive(&rules, &mut Distances), 5), expected);
    assert_eq!(distances(&naive(&rules, &mut Distances), 5), expected);
}

#[test]
fn semi_naive_evaluation_agrees_with_naive_evaluation() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let rule = |at| {
            let (head, left, right) = (random.usize(..8), random.usize(..8), random.usize(..8));
            match at % 4 {
                0 if at < 8 => {
                    Rule { head, function: Function::Plus(random.u32(..20)), body: Body::Fact }
                }
                1 => Rule { head, function: Function::Sum, body: Body::Join(left, right) },
                _ => {
                    Rule { head, function: Function::Plus(random.u32(..5)), body: Body::Copy(left) }
                }
            }
        };
        let rules: Vec<Rule<Distances>> = (0..20).map(rule).collect();
        let (fast, slow) = (semi_naive(&rules, &mut Distances), naive(&rules, &mut Distances));
        assert_eq!(distances(&fast, 8), distances(&slow, 8), "seed {seed}");
    }
}
