//! The result for each of the user's predicates, with its versions folded back onto it.

use smallvec::{SmallVec, smallvec};

use super::{NodeId, Options, Solved, Successes, overlap};
use crate::domain::{Held, PatternId, Semantics};
use crate::load::{PredicateId, Project};
use crate::program::{Origin, Program, Shape};
use crate::solution::Place;
use crate::system::Determinism;

/// The rows of each predicate, in no fixed order.
pub struct Table(Vec<Vec<Row>>);

/// One call pattern of a predicate.
#[derive(Clone, Debug)]
pub struct Row {
    pub call: PatternId,
    /// Sorted. None if the call cannot succeed, and at most one unless successes are kept as a set.
    pub successes: Held,
    /// The variants that it stands for.
    pub nodes: SmallVec<[NodeId; 2]>,
    /// Filled in by [`crate::infer`].
    pub verdict: Option<Verdict>,
}

/// How many solutions the calls of one pattern have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The heads and tests of the clauses, together, accept every input of the call's types.
    pub covered: bool,
    /// A call that throws or loops does not count as failing.
    pub determinism: Determinism,
}

impl Table {
    pub fn new(
        project: &Project,
        program: &Program,
        semantics: &mut dyn Semantics,
        solved: &Solved,
        options: &Options,
    ) -> Table {
        let policy = options.policy();
        let mut table = vec![Vec::<Row>::new(); project.predicates.len()];
        for node in solved.graph.called() {
            let (procedure, variant) = solved.graph.variant(node);
            let Origin::Predicate(predicate, shape) = &program.procedures[procedure].origin else {
                continue;
            };
            let calls = match (policy.is_goal_independent, shape) {
                (true, Some(_)) => continue,
                (true, None) => &[semantics.top(program.procedures[procedure].arity)],
                (false, _) => solved.solution.at(Place::Call(procedure), variant),
            };
            let calls = folded(semantics, shape.as_ref(), calls);
            let Some(call) = calls.into_iter().reduce(|all, call| semantics.join(all, call)) else {
                continue;
            };
            let successes = folded(
                semantics,
                shape.as_ref(),
                solved.solution.at(Place::Answer(procedure), variant),
            );

            let rows = &mut table[predicate.index()];
            match rows.iter_mut().find(|row| policy.is_monovariant || row.call == call) {
                Some(row) => {
                    row.call = semantics.join(row.call, call);
                    row.successes.extend(successes);
                    row.nodes.push(node);
                }
                None => rows.push(Row { call, successes, nodes: smallvec![node], verdict: None }),
            }
        }
        table.iter_mut().flatten().for_each(|row| row.tidy(semantics, options));
        overlap::cover(&mut table, program, semantics, solved, options);
        table.iter_mut().flatten().for_each(|row| row.tidy(semantics, options));
        Table(table)
    }

    pub fn rows(&self, predicate: PredicateId) -> &[Row] {
        &self.0[predicate.index()]
    }

    pub fn rows_mut(&mut self, predicate: PredicateId) -> &mut Vec<Row> {
        &mut self.0[predicate.index()]
    }
}

impl Verdict {
    /// Whether it says all that `other` does.
    pub(super) fn implies(self, other: Verdict) -> bool {
        self.covered >= other.covered && self.determinism.implies(other.determinism)
    }
}

impl Row {
    fn tidy(&mut self, semantics: &mut dyn Semantics, options: &Options) {
        if options.successes == Successes::Join {
            let joined = self.successes.drain(..).reduce(|all, one| semantics.join(all, one));
            self.successes.extend(joined);
        }
        self.successes.sort_unstable();
        self.successes.dedup();
    }
}

/// Patterns over the parameters of a version, as patterns over the arguments of its predicate.
pub(super) fn folded(
    semantics: &mut dyn Semantics,
    shape: Option<&Shape>,
    patterns: &[PatternId],
) -> Held {
    let Some(shape) = shape else { return patterns.into() };
    patterns
        .iter()
        .filter_map(|pattern| semantics.project(*pattern, shape.variables, &shape.arguments))
        .collect()
}
