//! Where binding a variable may wake a goal, which may then fail or answer twice.
//!
//! A goal is put on a variable by `freeze/2`, by a constraint or by something unknown. The variable
//! then travels on in its clause, up in answers and down in calls. A variant that it reaches is
//! judged twice, so that one caller with constraints does not spoil `append/3` for all others.
//!
//! Entries are taken to be called without such variables, but for hooks.

use super::facts::Facts;
use crate::analysis::NodeId;
use crate::domain::types::{Lattice, Typing};
use crate::program::{Action, Origin, Point, Unknown, Usage};
use crate::system::{self, Determinism};

/// The calls of a variant whose arguments may carry goals, or those whose arguments carry none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Context {
    pub node: NodeId,
    pub may_wake: bool,
}

/// For each node, how goals on variables get in and out.
pub struct Delays<'a> {
    facts: &'a Facts<'a>,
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
    pub fn new(facts: &'a Facts<'a>, lattice: &Lattice) -> Self {
        let none = vec![false; facts.graph.len()];
        let mut delays =
            Delays { facts, admits: none.clone(), brings: none.clone(), receives: none };
        if facts.program.delays {
            let admits = facts.graph.nodes().map(|node| admits_goals(facts.call(node), lattice));
            delays.admits = admits.collect();
            delays.spread_up(lattice);
            delays.spread_down(lattice);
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

    /// Whether a goal may leave goals on the variables of its clause.
    pub fn adds_goals(&self, node: NodeId, point: Point, lattice: &Lattice) -> bool {
        let Facts { program, .. } = self.facts;
        let adds = || match &program.goals[point].action {
            Action::Builtin(builtin, _) => builtin.delays || builtin.unfollowed.is_some(),
            Action::Unknown(Unknown::System { module, .. }, _) => system::may_delay(module),
            Action::Unknown(Unknown::Effect(count), _) => {
                *count == Determinism::Nondet
                    || matches!(
                        self.facts.procedure(node).origin,
                        Origin::UnknownGoal | Origin::Unfollowed
                    )
            }
            Action::Unknown(..) | Action::Call { usage: Usage::Load, .. } => true,
            Action::Call { usage: Usage::Negation, .. } => false,
            Action::Call { .. } => {
                self.facts.callees(node, point).any(|it| self.brings[it.index()])
            }
            _ => false,
        };
        let is_felt = |after| admits_goals(after, lattice);
        program.delays && adds() && self.facts.state(node, point.next()).is_some_and(is_felt)
    }

    fn spread_up(&mut self, lattice: &Lattice) {
        let facts = self.facts;
        let mut callers = vec![Vec::new(); facts.graph.len()];
        let mut pending = Vec::new();
        for node in facts.graph.nodes() {
            for edge in facts.graph.edges(node) {
                callers[edge.callee.index()].push((node, edge.point));
            }
            let points =
                facts.procedure(node).clauses().flat_map(|it| facts.program.clauses[it].points());
            pending.extend(
                points.filter(|it| self.adds_goals(node, *it, lattice)).map(|it| (node, it)),
            );
        }
        while let Some((node, point)) = pending.pop() {
            if !self.brings[node.index()]
                && self.adds_goals(node, point, lattice)
                && facts.answer(node).is_some_and(|answer| admits_goals(answer, lattice))
            {
                self.brings[node.index()] = true;
                pending.append(&mut callers[node.index()]);
            }
        }
    }

    fn spread_down(&mut self, lattice: &Lattice) {
        let facts = self.facts;
        let is_hook = |node: NodeId| facts.predicate(node).is_some_and(|it| it.is_hook);
        let hooks = facts.graph.nodes().filter(|node| is_hook(*node) && self.admits[node.index()]);
        let hooks = hooks.map(|node| Context { node, may_wake: true });
        let mut pending: Vec<Context> =
            facts.graph.nodes().map(Context::plain).chain(hooks).collect();
        while let Some(Context { node, may_wake }) = pending.pop() {
            if may_wake && std::mem::replace(&mut self.receives[node.index()], true) {
                continue;
            }
            for clause in facts.procedure(node).clauses() {
                let mut may_wake = may_wake;
                for point in facts.program.clauses[clause].points() {
                    let callees = facts.callees(node, point).map(|it| self.context(it, may_wake));
                    pending.extend(callees.filter(|callee| callee.may_wake));
                    may_wake = may_wake || self.adds_goals(node, point, lattice);
                }
            }
        }
    }
}

/// Whether a pattern allows for variables that carry goals.
fn admits_goals(typing: &Typing, lattice: &Lattice) -> bool {
    typing.types().iter().enumerate().any(|(at, ty)| !lattice.is_ground(*ty) && !typing.is_free(at))
}
