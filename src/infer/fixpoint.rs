//! What each variant may do, as a least fixpoint over the graph of call patterns.
//!
//! As in Bueno et al.'s figure 5, a variant is taken not to fail until its clauses show otherwise.
//! That is sound by induction on the size of a run: a call that fails, or answers twice, does so
//! in finitely many steps, and so through shorter runs of its callees. A summary only ever gains
//! possibilities, of which there are eight, so the iteration ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::behaviour::Behaviour;
use super::facts::Facts;
use super::logic::{Doubts, Formula, search};
use super::reading::Reader;
use crate::analysis::{Graph, NodeId, Verdict};
use crate::program::Origin;

/// How many goals of callees are read in place for one variant.
pub const ROOM: usize = 96;

/// What is known of all calls of a variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    pub counts: Behaviour<bool>,
    /// Its own tests, and those that callees make on its arguments, accept every input.
    pub is_covered: bool,
}

impl Summary {
    /// Of no call at all.
    pub const NONE: Summary = Summary { counts: Behaviour::NONE, is_covered: true };
    /// Says nothing.
    pub const ANY: Summary = Summary { counts: Behaviour::all(true), is_covered: false };

    /// Of the calls of both.
    pub fn join(self, other: Summary) -> Summary {
        let counts = self.counts.join(other.counts);
        Summary { counts, is_covered: self.is_covered && other.is_covered }
    }

    /// Both are true of the same calls.
    pub fn meet(self, other: Summary) -> Summary {
        let counts = self.counts.meet(other.counts);
        Summary { counts, is_covered: self.is_covered || other.is_covered }
    }
}

impl From<Summary> for Verdict {
    fn from(summary: Summary) -> Verdict {
        Verdict { covered: summary.is_covered, determinism: summary.counts.determinism() }
    }
}

/// Gives the reader a summary for each node.
///
/// It sweeps over the nodes, callees first, so that a predicate with many callees in its own
/// recursion is read once a sweep and not once for each.
pub fn solve(facts: &Facts, reader: &mut Reader) {
    solve_within(facts, reader, &vec![true; facts.graph.len()]);
}

/// Like [`solve`], but the summary of a node outside `scope` says nothing.
pub fn solve_within(facts: &Facts, reader: &mut Reader, scope: &[bool]) {
    let order = callees_first(facts.graph);
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, node)| places[node.index()] = place);
    let starts = start(facts, &places).into_iter().zip(scope);
    reader.summaries = starts.map(|(it, is_in)| if *is_in { it } else { Summary::ANY }).collect();

    let mut readers: Vec<Vec<NodeId>> = vec![Vec::new(); order.len()];
    let mut is_pending: Vec<bool> =
        facts.graph.nodes().map(|node| scope[node.index()] && has_text(facts, node)).collect();
    let first = (0..order.len()).filter(|place| is_pending[order[*place].index()]);
    let mut pending: BinaryHeap<_> = first.map(|place| Reverse((0_usize, place))).collect();
    while let Some(Reverse((sweep, place))) = pending.pop() {
        let node = order[place];
        is_pending[node.index()] = false;
        let (summary, callees) = summarise(reader, node);
        callees.iter().for_each(|callee| readers[callee.index()].push(node));
        if std::mem::replace(&mut reader.summaries[node.index()], summary) == summary {
            continue;
        }
        for caller in std::mem::take(&mut readers[node.index()]) {
            if !std::mem::replace(&mut is_pending[caller.index()], true) {
                let own = places[caller.index()];
                pending.push(Reverse((sweep + usize::from(own <= place), own)));
            }
        }
    }
}

/// Whether a node is more than a list of calls that nothing waits for.
pub fn has_text(facts: &Facts, node: NodeId) -> bool {
    !matches!(
        facts.procedure(node).origin,
        Origin::Query | Origin::UnknownGoal | Origin::Unfollowed
    )
}

/// A predicate that is needed before it is read is taken to answer if its types do. That is
/// nearly always so, and saves reading its callers once more.
fn start(facts: &Facts, places: &[usize]) -> Vec<Summary> {
    let mut summaries = vec![Summary::NONE; places.len()];
    for node in facts.graph.nodes() {
        for callee in facts.graph.edges(node).iter().map(|edge| edge.callee) {
            if places[callee.index()] >= places[node.index()] && facts.answer(callee).is_some() {
                let counts = &mut summaries[callee.index()].counts;
                (counts.answers, counts.passes) = (true, true);
            }
        }
    }
    summaries
}

/// The old summary of a node with what its clauses now add, and the nodes that this rests on.
fn summarise(reader: &mut Reader, node: NodeId) -> (Summary, Vec<NodeId>) {
    let old = reader.summaries[node.index()];
    let mut reading = reader.read(node, 0);
    let mut new = decide(reader, reading.behaviour, old);
    let Behaviour { fails, cut_fails, twice, .. } = new.counts;
    if reading.is_cramped && (fails || cut_fails || twice) {
        let callees = reading.callees;
        reading = reader.read(node, ROOM);
        reading.callees.extend(callees);
        let closer = decide(reader, reading.behaviour, old);
        let counts = new.counts.meet(closer.counts);
        new = Summary {
            counts,
            is_covered: closer.is_covered || !(counts.fails || counts.cut_fails),
        };
    }
    reading.callees.sort_unstable();
    reading.callees.dedup();
    (new, reading.callees)
}

/// The covering test, and the test for mutual exclusion, for what is still open.
fn decide(reader: &Reader, mut behaviour: Behaviour, old: Summary) -> Summary {
    let is_possible = |formula, doubts| !search(&reader.formulas, formula, doubts).is_impossible();
    let throws_late = std::mem::replace(&mut behaviour.throws_late, Formula::FALSE);
    let mut counts = behaviour.zip(old.counts, |it, was| was || is_possible(it, Doubts::Granted));
    counts.throws_late |= counts.twice || is_possible(throws_late, Doubts::Granted);
    let ends = [(counts.fails, behaviour.fails), (counts.cut_fails, behaviour.cut_fails)];
    let has_gap = |(may_fail, formula)| may_fail && is_possible(formula, Doubts::Own);
    Summary { counts, is_covered: old.is_covered && !ends.into_iter().any(has_gap) }
}

/// The nodes in the order in which a depth-first search leaves them.
fn callees_first(graph: &Graph) -> Vec<NodeId> {
    let (mut order, mut is_seen) = (Vec::with_capacity(graph.len()), vec![false; graph.len()]);
    let mut path = Vec::new();
    for root in graph.nodes() {
        let mut next = Some(root);
        loop {
            if let Some(node) = next.filter(|it| !std::mem::replace(&mut is_seen[it.index()], true))
            {
                path.push((node, graph.edges(node).iter()));
            }
            let Some((node, edges)) = path.last_mut() else { break };
            next = edges.next().map(|edge| edge.callee);
            if next.is_none() {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
