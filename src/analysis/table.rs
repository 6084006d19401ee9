//! The result for each of the user's predicates, with its versions folded back onto it.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::{NodeId, Results, overlap};
use crate::domain::{Held, PatternId};
use crate::fixpoint::Semantics;
use crate::load::PredicateId;
use crate::system::Determinism;
use crate::threads::InBatches;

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
    /// See [`super::Pattern::is_from_unknown_goal`].
    pub is_from_unknown_goal: bool,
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
    pub fn new(results: &Results) -> Table {
        let mut nodes = vec![Vec::new(); results.project.predicates.len()];
        for node in results.graph.called() {
            results.predicate(node).inspect(|predicate| nodes[predicate.index()].push(node));
        }
        let (nodes, changing) =
            (nodes.par_iter().in_batches(128), overlap::on_changing_terms(results));
        let rows = nodes.map_init(
            || results.semantics(),
            |semantics, nodes| rows(results, semantics, nodes, &changing),
        );
        Table(rows.collect())
    }

    pub fn rows(&self, predicate: PredicateId) -> &[Row] {
        &self.0[predicate.index()]
    }

    /// The rows of each predicate, for several threads.
    pub fn all_mut(&mut self) -> impl IndexedParallelIterator<Item = (PredicateId, &mut Vec<Row>)> {
        self.0.par_iter_mut().enumerate().map(|(at, rows)| (PredicateId::new(at), rows))
    }

    #[cfg(test)]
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

/// The rows of one predicate, from its variants and those of its versions.
fn rows(
    results: &Results,
    semantics: &mut Semantics,
    nodes: &[NodeId],
    changing: &FxHashSet<NodeId>,
) -> Vec<Row> {
    let policy = results.plan().policy;
    let (mut rows, mut positions) = (Vec::<Row>::new(), FxHashMap::default());
    for &node in nodes {
        let calls = match (policy.is_goal_independent, results.shape(node)) {
            (true, Some(_)) => continue,
            (true, None) => &[semantics.top(results.procedure(node).arity)],
            (false, _) => results.call_patterns(node),
        };
        let calls = results.over_arguments(semantics, node, calls);
        let Some(call) = semantics.join_all(&calls) else { continue };
        let call = semantics.as_listed(call);
        let successes = results.over_arguments(semantics, node, results.answers(node));
        let at = *positions.entry((!policy.is_monovariant).then_some(call)).or_insert(rows.len());
        match rows.get_mut(at) {
            Some(row) => {
                row.call = semantics.join(row.call, call);
                row.successes.extend(successes);
                row.nodes.push(node);
            }
            None => rows.push(Row {
                call,
                successes,
                nodes: smallvec![node],
                is_from_unknown_goal: false,
                verdict: None,
            }),
        }
    }
    rows.iter_mut().for_each(|row| row.tidy(semantics));
    for row in &mut rows {
        row.is_from_unknown_goal =
            !row.nodes.iter().any(|node| results.graph.is_spelled_out(*node));
    }
    overlap::cover(&mut rows, results, semantics);
    overlap::cover_changing(&mut rows, changing, results, semantics);
    rows.iter_mut().for_each(|row| row.tidy(semantics));
    rows
}

impl Row {
    fn tidy(&mut self, semantics: &mut Semantics) {
        if !semantics.plan.policy.keeps_sets {
            self.successes = semantics.join_all(&self.successes).into_iter().collect();
        }
        self.successes.sort_unstable();
        self.successes.dedup();
    }
}
