//! Which procedures may have to wait for a table that is still being filled.
//!
//! The rest of such a call is run again for each answer that the table gets, so no cut bounds its
//! solutions. And it fails for the time being, so that a `\+` around it succeeds.

use crate::components::components;
use crate::load::Project;
use crate::program::{Action, Origin, ProcedureId, Program};

/// For each procedure, whether it is in a recursion with a tabled predicate, by any kind of call.
pub fn suspending_procedures(project: &Project, program: &Program) -> Vec<bool> {
    let is_tabled = |id: &ProcedureId| match program.procedures[*id].origin {
        Origin::Predicate(predicate, _) => project.predicates[predicate].tabling.is_some(),
        _ => false,
    };
    let mut may_suspend = vec![false; program.procedures.len()];
    if !program.procedure_ids().any(|id| is_tabled(&id)) {
        return may_suspend;
    }
    let calls = program.goals.iter().filter_map(|goal| match goal.action {
        Action::Call { procedure, .. } => Some((program.clauses[goal.clause].procedure, procedure)),
        _ => None,
    });
    for cycle in components([], calls).iter().filter(|it| it.members.iter().any(is_tabled)) {
        cycle.members.iter().for_each(|id| may_suspend[id.index()] = true);
    }
    may_suspend
}
