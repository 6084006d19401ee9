//! What each variant may do, as a least fixpoint over the graph of call patterns.
//!
//! As in Bueno et al.'s figure 5, a variant is taken not to fail until its clauses show otherwise.
//! That is sound by induction on the size of a run: a call that fails, or answers twice, does so
//! in finitely many steps, and so through shorter runs of its callees. A summary only ever gains
//! possibilities, of which there are eight, so the iteration ends.
//!
//! Callees are settled first, and components of one height side by side. Variants that are recursive
//! together all read what was known before the sweep, so that no summary depends on their order.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::behaviour::Behaviour;
use super::delays::{Context, Delays};
use super::logic::{Doubts, Formula, search};
use super::reading::Reader;
use super::{purity, suspension};
use crate::analysis::{Edge, NodeId, Results, Typings, Verdict};
use crate::components::components;
use crate::fixpoint::Problem;
use crate::program::{Action, Origin, ProcedureId, Program, Usage};
use crate::system::Determinism;
use crate::threads;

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

/// A summary for each context. One that has not been worked out says nothing.
pub struct Summaries<'a> {
    pub(super) typings: &'a Typings<'a>,
    pub(super) delays: Delays<'a>,
    /// For each procedure.
    pub(super) is_pure: Vec<bool>,
    /// For each procedure.
    pub(super) may_suspend: Vec<bool>,
    /// For each procedure, whether its callers may go by its summaries.
    is_in_reach: Vec<bool>,
    /// By context, as bits.
    summaries: Vec<AtomicU8>,
    /// For each node, whether it has been worked out.
    is_known: Mutex<Vec<bool>>,
}

/// Which callees are looked into. Of the others nothing is claimed.
#[derive(Clone, Copy)]
pub enum Reach {
    All,
    /// Those that have little code below them. Of much code there is seldom anything to prove.
    Small,
}

/// How many goals a callee within [`Reach::Small`] may have, with those of each call below it.
const SMALL: usize = 200;

/// How many variants one thread reads at a time, at the least.
const BATCH: usize = 48;

impl Summary {
    fn to_bits(self) -> u8 {
        let mut bits = u8::from(self.is_covered);
        self.counts.map(|it| bits = bits << 1 | u8::from(it));
        bits.reverse_bits()
    }

    fn from_bits(mut bits: u8) -> Summary {
        let mut next = || (bits & 1 == 1, bits >>= 1).0;
        Summary { is_covered: next(), counts: Behaviour::NONE.map(|_| next()) }
    }
}

impl Reach {
    /// For each procedure, whether it is within reach. A control construct is part of its clause.
    fn procedures(self, problem: &Problem) -> Vec<bool> {
        let Problem { program, components, .. } = problem;
        let mut sizes: Vec<usize> = Vec::with_capacity(components.len());
        for id in components.ids() {
            let own = components.members(id).iter().map(|it| program.points(&it.clauses).len());
            let below = components.callees(id).iter().map(|callee| sizes[callee.index()]);
            sizes.push(own.chain(below).fold(0, usize::saturating_add));
        }
        let is_small =
            |id| id == Program::QUERY || sizes[components.of_procedure(id).0.index()] <= SMALL;
        let is_in_reach = |id: ProcedureId| {
            matches!(self, Reach::All) || program.procedures[id].is_helper() || is_small(id)
        };
        program.procedure_ids().map(is_in_reach).collect()
    }
}

impl<'a> Summaries<'a> {
    /// Those of some nodes, and of all that these wait for.
    pub(super) fn of(typings: &'a Typings<'a>, wanted: Vec<NodeId>) -> Summaries<'a> {
        let summaries = Summaries::new(typings, Reach::All);
        summaries.work_out(wanted);
        summaries
    }

    /// With none worked out yet.
    pub fn new(typings: &'a Typings<'a>, reach: Reach) -> Summaries<'a> {
        let (delays, is_pure) = threads::join_if(
            typings.program.is_large(),
            || Delays::new(typings),
            || purity::pure_procedures(typings.project, typings.program),
        );
        let summaries = (0..2 * typings.graph.len()).map(|_| AtomicU8::new(Summary::ANY.to_bits()));
        let is_in_reach = reach.procedures(typings.problem);
        let is_known = Mutex::new(vec![false; typings.graph.len()]);
        Summaries {
            typings,
            delays,
            is_pure,
            may_suspend: suspension::suspending_procedures(typings.project, typings.program),
            is_in_reach,
            summaries: summaries.collect(),
            is_known,
        }
    }

    /// Adds those of some nodes, and of all that these wait for. Two calls must not overlap.
    pub(super) fn work_out(&self, wanted: Vec<NodeId>) {
        let typings = self.typings;
        let (components, heights) =
            (&typings.problem.components, typings.problem.components.heights());
        let place = |node: NodeId| {
            let component = components.of_procedure(typings.procedure_id(node)).0;
            (heights[component.index()], component, node)
        };
        let mut order: Vec<_> = self.scope(wanted).into_iter().map(place).collect();
        order.sort_unstable();
        for level in order.chunk_by(|a, b| a.0 == b.0) {
            let parts: Vec<_> = level.chunk_by(|a, b| a.1 == b.1).collect();
            let batch = (BATCH * parts.len()).div_ceil(level.len());
            parts.par_chunks(batch).with_max_len(1).for_each(|parts| {
                self.read(|reader| {
                    parts.iter().for_each(|part| self.settle(reader, part.iter().map(|it| it.2)));
                })
            });
        }
    }

    /// Lends a reader to one thread.
    pub(super) fn read<T>(&self, work: impl FnOnce(&mut Reader) -> T) -> T {
        work(&mut Reader::new(self, self.typings.semantics().lattice()))
    }

    pub(super) fn get(&self, context: Context) -> Summary {
        Summary::from_bits(self.summaries[context.index()].load(Ordering::Relaxed))
    }

    /// What a caller may go by.
    pub(super) fn of_callee(&self, context: Context) -> Summary {
        if self.reaches(context.node) { self.get(context) } else { Summary::ANY }
    }

    pub(super) fn reaches(&self, callee: NodeId) -> bool {
        self.is_in_reach[self.typings.procedure_id(callee).index()]
    }

    /// Some nodes and all that they wait for, without those that are known. These are from now on.
    fn scope(&self, mut pending: Vec<NodeId>) -> Vec<NodeId> {
        let mut is_known = self.is_known.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scope = Vec::new();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_known[node.index()], true) && has_text(self.typings, node)
            {
                scope.push(node);
                pending.extend(self.callees(node));
            }
        }
        scope
    }

    /// The callees whose summaries a node may go by.
    fn callees(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let is_awaited = |edge: &&Edge| {
            !matches!(
                self.typings.program.goals[edge.point].action,
                Action::Call { usage: Usage::Effect | Usage::FindAll(_), .. }
            )
        };
        let edges = self.typings.graph.edges(node).iter().filter(is_awaited);
        edges.map(|edge| edge.callee).filter(|callee| self.reaches(*callee))
    }

    /// Of all the calls that the program makes of a variant.
    pub(super) fn of_node(&self, node: NodeId) -> Summary {
        self.get(self.delays.widest(node))
    }

    /// Only the thread that has a component writes its summaries, and others read them only later.
    fn set(&self, context: Context, summary: Summary) {
        self.summaries[context.index()].store(summary.to_bits(), Ordering::Relaxed);
    }

    /// Settles the variants of one component of the program, which are sorted.
    fn settle(&self, reader: &mut Reader, nodes: impl Iterator<Item = NodeId>) {
        let nodes: Vec<NodeId> = nodes.collect();
        let edges = nodes.iter().flat_map(|node| self.callees(*node).map(|callee| (*node, callee)));
        let edges: Vec<_> =
            edges.filter(|(_, callee)| nodes.binary_search(callee).is_ok()).collect();
        if edges.is_empty() {
            for context in nodes.into_iter().flat_map(|node| self.contexts(node)) {
                self.set(context, summarise(reader, context, Summary::NONE).0);
            }
            return;
        }
        for cycle in components(nodes, edges) {
            self.iterate(reader, &cycle.members, cycle.is_cycle);
        }
    }

    fn iterate(&self, reader: &mut Reader, nodes: &[NodeId], is_cycle: bool) {
        let mut pending: Vec<Context> =
            nodes.iter().flat_map(|node| self.contexts(*node)).collect();
        // A recursive predicate is taken to answer if its types do. That is nearly always so, and
        // saves reading its callers once more.
        for &context in &pending {
            let is_helper = self.typings.procedure(context.node).is_helper();
            let answers = is_cycle && !is_helper && self.typings.answer(context.node).is_some();
            let counts = Behaviour { answers, passes: answers, ..Behaviour::NONE };
            self.set(context, Summary { counts, ..Summary::NONE });
        }
        let mut readers: FxHashMap<usize, Vec<Context>> = FxHashMap::default();
        while !pending.is_empty() {
            // The control constructs of a clause go before the clause, the innermost first.
            let depth = |context: &Context| {
                self.typings.program.nesting(self.typings.procedure_id(context.node))
            };
            let deepest = pending.iter().map(depth).max();
            let mut changed = Vec::new();
            for context in pending.extract_if(.., |context| Some(depth(context)) == deepest) {
                let (summary, callees) = summarise(reader, context, self.get(context));
                for callee in
                    callees.iter().filter(|it| is_cycle && nodes.binary_search(&it.node).is_ok())
                {
                    readers.entry(callee.index()).or_default().push(context);
                }
                changed.extend((summary != self.get(context)).then_some((context, summary)));
            }
            for (context, summary) in changed {
                self.set(context, summary);
                pending.extend(readers.remove(&context.index()).into_iter().flatten());
            }
            pending.sort_unstable();
            pending.dedup();
        }
    }

    fn contexts(&self, node: NodeId) -> impl Iterator<Item = Context> + use<> {
        let widest = Some(self.delays.widest(node)).filter(|context| context.may_wake);
        std::iter::once(Context::plain(node)).chain(widest)
    }
}

/// Whether a node is more than a list of calls that nothing waits for.
pub fn has_text(results: &Results, node: NodeId) -> bool {
    !matches!(
        results.procedure(node).origin,
        Origin::Query | Origin::UnknownGoal | Origin::Unfollowed
    )
}

/// The old summary with what the clauses now add, and the callees that this rests on.
fn summarise(reader: &mut Reader, context: Context, old: Summary) -> (Summary, Vec<Context>) {
    // A predicate that is as bad as one can be has nothing more to learn from its callees.
    let is_worst = !old.is_covered && old.counts == Behaviour::of(Determinism::Nondet);
    if is_worst && reader.typings.predicate(context.node).is_some() {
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
