//! Where binding a variable may wake a goal, which may then fail or answer twice.
//!
//! A goal is put on a variable by `freeze/2`, by a constraint or by something unknown. The variable
//! then travels on in its clause, up in answers and down in calls. A variant that it reaches is
//! judged twice, so that one caller with constraints does not spoil `append/3` for all others.
//!
//! Entries are taken to be called without such variables, but for hooks.

use rayon::prelude::*;

use crate::analysis::{NodeId, Site, Typings};
use crate::domain::types::Typing;
use crate::program::{Action, Origin, Point, Unknown, Usage};
use crate::system::{self, Determinism};
use crate::threads::InBatches;

/// The calls of a variant whose arguments may carry goals, or those whose arguments carry none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Context {
    pub node: NodeId,
    pub may_wake: bool,
}

/// For each node, how goals on variables get in and out.
pub struct Delays<'a> {
    typings: &'a Typings<'a>,
    /// The nodes of the regions that have such goals.
    nodes: Vec<NodeId>,
    /// Its pattern allows for variables that carry goals.
    admits: Vec<bool>,
    /// Its answers may have goals that its call had not.
    brings: Vec<bool>,
    /// Some call passes it such variables.
    receives: Vec<bool>,
}

impl Context {
    pub fn plain(node: NodeId) -> Context {
        Context { node, may_wake: false }
    }

    /// A number below twice the number of nodes.
    pub fn index(self) -> usize {
        2 * self.node.index() + usize::from(self.may_wake)
    }
}

impl<'a> Delays<'a> {
    pub fn new(typings: &'a Typings<'a>) -> Self {
        let (none, nodes) = (vec![false; typings.graph.len()], typings.graph.nodes());
        // The query has clauses in every region.
        let nodes =
            nodes.filter(|node| *node == NodeId::QUERY || typings.region(*node).delays).collect();
        let mut delays =
            Delays { typings, nodes, admits: none.clone(), brings: none.clone(), receives: none };
        if typings.program.regions.iter().any(|region| region.delays) {
            for node in &delays.nodes {
                delays.admits[node.index()] = admits_goals(typings.call(*node));
            }
            delays.spread_up();
            delays.spread_down();
        }
        delays
    }

    /// The context in which a goal calls a node.
    pub fn context(&self, node: NodeId, may_wake: bool) -> Context {
        Context { node, may_wake: may_wake && self.admits[node.index()] }
    }

    /// The context that holds all the calls that the program makes of a node.
    pub fn widest(&self, node: NodeId) -> Context {
        Context { node, may_wake: self.receives[node.index()] }
    }

    /// Whether the answers of a node may have goals that its call had not.
    pub fn brings_goals(&self, node: NodeId) -> bool {
        self.brings[node.index()]
    }

    /// Whether a goal may leave goals on the variables of its clause.
    pub fn adds_goals(&self, node: NodeId, point: Point) -> bool {
        let program = self.typings.program;
        let adds = || match &program.goals[point].action {
            // A ball, a record and a message keep the goals of their variables.
            Action::Builtin(builtin, _) => {
                let is_from_elsewhere = builtin.is_keyed || builtin.hands_out || builtin.recalls;
                builtin.delays || builtin.unfollowed.is_some() || is_from_elsewhere
            }
            _ if program.is_catching(point) => true,
            Action::Unknown(Unknown::System { module, .. }, _) => system::may_delay(module),
            Action::Unknown(Unknown::Effect(count), _) => {
                *count == Determinism::Nondet
                    || matches!(
                        self.typings.procedure(node).origin,
                        Origin::UnknownGoal | Origin::Unfollowed
                    )
            }
            Action::Unknown(..) | Action::Call { usage: Usage::Load, .. } => true,
            Action::Call { usage: Usage::Negation, .. } => false,
            Action::Call { .. } => {
                self.typings.callees(node.at(point)).any(|it| self.brings[it.index()])
            }
            _ => false,
        };
        adds()
            && program.region(program.goals[point].clause).delays
            && self.typings.state(node.at(point.next())).is_some_and(admits_goals)
    }

    fn spread_up(&mut self) {
        let typings = self.typings;
        let may_bring = |node| typings.answer(node).is_some_and(admits_goals);
        let adds = |site: Site| self.adds_goals(site.node, site.point);
        let sources = self.nodes.par_iter().in_batches(1024).copied();
        let mut pending: Vec<NodeId> =
            sources.filter(|it| may_bring(*it) && typings.sites(*it).any(adds)).collect();
        pending.iter().for_each(|node| self.brings[node.index()] = true);
        while let Some(callee) = pending.pop() {
            for &Site { node, point } in typings.users(callee) {
                if !self.brings[node.index()] && self.adds_goals(node, point) && may_bring(node) {
                    self.brings[node.index()] = true;
                    pending.push(node);
                }
            }
        }
    }

    fn spread_down(&mut self) {
        let (typings, this) = (self.typings, &*self);
        let is_hook =
            |node| typings.predicate(node).is_some_and(|id| typings.project.predicates[id].is_hook);
        // The callees that follow the first goal of their clause to add goals.
        let reached = |&node: &NodeId| {
            let sites = typings.procedure(node).clauses().flat_map(move |clause| {
                let sites = typings.sites_in(node, clause);
                sites.skip_while(move |site| !this.adds_goals(site.node, site.point)).skip(1)
            });
            sites.flat_map(|site| typings.callees(site)).chain(is_hook(node).then_some(node))
        };
        let mut pending: Vec<NodeId> =
            self.nodes.par_iter().in_batches(1024).flat_map_iter(reached).collect();
        while let Some(node) = pending.pop() {
            if self.admits[node.index()]
                && !std::mem::replace(&mut self.receives[node.index()], true)
            {
                pending.extend(typings.graph.edges(node).iter().map(|edge| edge.callee));
            }
        }
    }
}

/// Whether a pattern allows for variables that carry goals.
fn admits_goals(typing: &Typing) -> bool {
    typing.types().iter().enumerate().any(|(at, ty)| !ty.is_ground() && !typing.is_free(at))
}
