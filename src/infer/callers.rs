//! Which procedures call which, whether or not they wait for the answers.

use crate::program::{Action, ProcedureId, Program};

/// Each call, as its callee and its caller.
pub fn calls(program: &Program) -> impl Iterator<Item = (ProcedureId, ProcedureId)> {
    program.goals.iter().filter_map(|goal| match goal.action {
        Action::Call { procedure, .. } => Some((procedure, program.clauses[goal.clause].procedure)),
        _ => None,
    })
}

/// For each procedure, whether it is among some or leads to one of them.
pub fn leading_to(program: &Program, mut pending: Vec<ProcedureId>) -> Vec<bool> {
    let mut leads = vec![false; program.procedures.len()];
    if pending.is_empty() {
        return leads;
    }
    let mut calls = Vec::from_iter(calls(program));
    calls.sort_unstable();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut leads[id.index()], true) {
            let own = &calls[calls.partition_point(|(callee, _)| *callee < id)..];
            pending.extend(own.iter().take_while(|it| it.0 == id).map(|(_, caller)| caller));
        }
    }
    leads
}
