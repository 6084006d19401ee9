//! Where binding a variable may wake a goal, which may then fail or answer twice.
//!
//! A goal is put on a variable by a call to `freeze/2`, to a constraint or to something unknown.
//! The variable then travels up in answers and down in calls. Entries are taken to be called
//! without such variables, but for hooks.

use super::facts::Facts;
use crate::analysis::NodeId;
use crate::domain::types::{Lattice, Typing};
use crate::program::{Action, Origin, Unknown, Usage};
use crate::system::Determinism;

/// For each node, whether its variables may carry goals.
pub fn may_wake(facts: &Facts, lattice: &Lattice) -> Vec<bool> {
    let graph = facts.graph;
    let mut may_wake = vec![false; graph.len()];
    if !facts.program.delays {
        return may_wake;
    }
    let is_open = |typing: &Typing| typing.types().iter().any(|ty| !lattice.is_ground(*ty));
    let mut callers = vec![Vec::new(); graph.len()];
    for node in graph.nodes() {
        for edge in graph.edges(node) {
            let action = &facts.program.goals[edge.point].action;
            if matches!(action, Action::Call { usage, .. } if usage.resumes()) {
                callers[edge.callee.index()].push(node);
            }
        }
    }

    let sources = graph.nodes().filter(|node| adds_goals(facts, *node));
    spread(&mut may_wake, sources.collect(), |node, pending| {
        if facts.answer(node).is_some_and(is_open) {
            pending.extend(&callers[node.index()]);
        }
    });
    let is_hook = |node: NodeId| facts.predicate(node).is_some_and(|predicate| predicate.is_hook);
    let starts = graph.nodes().filter(|node| may_wake[node.index()] || is_hook(*node)).collect();
    may_wake.fill(false);
    spread(&mut may_wake, starts, |node, pending| {
        let callees = graph.edges(node).iter().map(|edge| edge.callee);
        pending.extend(callees.filter(|callee| may_be_constrained(facts.call(*callee), lattice)));
    });
    may_wake
}

/// Whether a pattern allows for variables that carry goals.
pub fn may_be_constrained(call: &Typing, lattice: &Lattice) -> bool {
    call.types().iter().enumerate().any(|(at, ty)| !lattice.is_ground(*ty) && !call.is_free(at))
}

fn spread(
    marks: &mut [bool],
    mut pending: Vec<NodeId>,
    mut follow: impl FnMut(NodeId, &mut Vec<NodeId>),
) {
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut marks[node.index()], true) {
            follow(node, &mut pending);
        }
    }
}

/// Whether a goal of a node may put a goal on a variable, or fetch a variable that has one.
fn adds_goals(facts: &Facts, node: NodeId) -> bool {
    let procedure = facts.procedure(node);
    let adds = |action: &Action| match action {
        Action::Builtin(builtin, _) => builtin.delays || builtin.unfollowed.is_some(),
        Action::Unknown(Unknown::Effect(Determinism::Det), _) => {
            matches!(procedure.origin, Origin::Unfollowed)
        }
        Action::Unknown(_, terms) => !terms.is_empty(),
        Action::Call { usage: Usage::Load, .. } => true,
        _ => false,
    };
    let mut points = procedure.clauses().flat_map(|clause| facts.program.clauses[clause].points());
    points
        .any(|point| adds(&facts.program.goals[point].action) && facts.state(node, point).is_some())
}
