//! What each variant may do, as a least fixpoint over the graph of call patterns.
//!
//! As in Bueno et al.'s figure 5, a variant is taken not to fail until its clauses show otherwise.
//! That is sound by induction on the size of a run: a call that fails, or answers twice, does so
//! in finitely many steps, and so through shorter runs of its callees. A summary only ever gains
//! possibilities, of which there are eight, so the iteration ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::behaviour::Behaviour;
use super::delays::Context;
use super::facts::Facts;
use super::logic::{Doubts, Formula, search};
use super::reading::Reader;
use crate::analysis::{Graph, NodeId, Verdict};
use crate::program::Origin;
use crate::system::Determinism;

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

/// Gives the reader a summary for each context.
///
/// It sweeps over them, callees first, so that a predicate with many callees in its own recursion
/// is read once a sweep and not once for each.
pub fn solve(facts: &Facts, reader: &mut Reader) {
    solve_within(facts, reader, &vec![true; facts.graph.len()]);
}

/// Like [`solve`], but the summary of a node outside `scope` says nothing.
pub fn solve_within(facts: &Facts, reader: &mut Reader, scope: &[bool]) {
    let nodes = callees_first(facts.graph)
        .into_iter()
        .filter(|node| scope[node.index()] && has_text(facts, *node));
    let mut order: Vec<Context> =
        nodes.flat_map(|node| [Context::plain(node), reader.delays.widest(node)]).collect();
    order.dedup();
    reader.summaries = start(facts, &order);

    // Contexts are queued, and listed as readers, by their places in the order.
    let mut readers: Vec<Vec<usize>> = vec![Vec::new(); reader.summaries.len()];
    let mut is_pending = vec![true; order.len()];
    let mut pending: BinaryHeap<_> = (0..order.len()).map(|place| Reverse((0, place))).collect();
    while let Some(Reverse((sweep, place))) = pending.pop() {
        let context = order[place];
        is_pending[place] = false;
        let (summary, callees) = summarise(facts, reader, context);
        callees.iter().for_each(|callee| readers[callee.index()].push(place));
        if std::mem::replace(&mut reader.summaries[context.index()], summary) == summary {
            continue;
        }
        for caller in std::mem::take(&mut readers[context.index()]) {
            if !std::mem::replace(&mut is_pending[caller], true) {
                pending.push(Reverse((sweep + usize::from(caller <= place), caller)));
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
fn start(facts: &Facts, order: &[Context]) -> Vec<Summary> {
    let mut summaries = vec![Summary::ANY; 2 * facts.graph.len()];
    let mut is_needed = vec![false; facts.graph.len()];
    for context in order {
        facts
            .graph
            .edges(context.node)
            .iter()
            .for_each(|edge| is_needed[edge.callee.index()] = true);
        let answers = is_needed[context.node.index()] && facts.answer(context.node).is_some();
        let counts = Behaviour { answers, passes: answers, ..Behaviour::NONE };
        summaries[context.index()] = Summary { counts, ..Summary::NONE };
    }
    summaries
}

/// The old summary with what the clauses now add, and the callees that this rests on.
fn summarise(facts: &Facts, reader: &mut Reader, context: Context) -> (Summary, Vec<Context>) {
    let old = reader.summaries[context.index()];
    // A predicate that is as bad as one can be has nothing more to learn from its callees.
    let is_worst = !old.is_covered && old.counts == Behaviour::of(Determinism::Nondet);
    if is_worst && facts.predicate(context.node).is_some() {
        return (old, Vec::new());
    }
    let mut reading = reader.read(context, 0);
    let mut new = decide(reader, reading.behaviour, old);
    let Behaviour { fails, cut_fails, twice, .. } = new.counts;
    let is_settled = new == old && !old.is_covered;
    if reading.is_cramped && (fails || cut_fails || twice) && !is_settled {
        let callees = reading.callees;
        reading = reader.read(context, ROOM);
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
    let has_gap = |(may_fail, formula)| {
        may_fail
            && (reader.formulas.is_exact(formula) && formula != Formula::FALSE
                || is_possible(formula, Doubts::Own))
    };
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
