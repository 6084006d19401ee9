//! The graph of variants, backwards.

use super::facts::{Facts, Step};
use crate::analysis::NodeId;
use crate::program::{Action, Usage};

/// The calls that are made as they stand and wait for their callee, by callee.
#[derive(Default)]
pub struct Callers(Vec<(NodeId, Step)>);

impl Callers {
    pub fn of(facts: &Facts) -> Callers {
        let graph = &facts.solved.graph;
        let is_made = |step: Step| match facts.goal(step).action {
            Action::Call { usage: Usage::Effect, .. } => facts.is_probe(step),
            Action::Call { is_quiet, .. } => !is_quiet,
            _ => false,
        };
        let is_as_written = |node| {
            facts.predicate(node).is_none_or(|id| !facts.project.predicates[id].is_rewritten)
        };
        let calls = graph.nodes().flat_map(|node| {
            graph.edges(node).iter().map(move |it| (it.callee, Step { node, point: it.point }))
        });
        let mut calls: Vec<_> =
            calls.filter(|(callee, step)| is_made(*step) && is_as_written(*callee)).collect();
        calls.sort_unstable();
        Callers(calls)
    }

    pub fn to(&self, callee: NodeId) -> impl Iterator<Item = Step> {
        let later = self.0[self.0.partition_point(|(node, _)| *node < callee)..].iter();
        later.take_while(move |(node, _)| *node == callee).map(|(_, step)| *step)
    }
}
