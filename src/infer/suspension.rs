//! Which procedures may be put aside half way, and resumed any number of times.
//!
//! That is done by `shift/1`, and by a call of a table that is still being filled. No cut then bounds
//! their solutions. And they fail for the time being, so that a `\+` around them succeeds.

use super::callers;
use crate::components::components;
use crate::load::Project;
use crate::program::{Action, Origin, ProcedureId, Program};

/// For each procedure, whether it leads to `shift/1` or is in a recursion with a tabled predicate,
/// by any kind of call.
pub fn suspending_procedures(project: &Project, program: &Program) -> Vec<bool> {
    let is_tabled = |id: &ProcedureId| match program.procedures[*id].origin {
        Origin::Predicate(predicate, _) => project.predicates[predicate].tabling.is_some(),
        _ => false,
    };
    let shifts = program.goals.iter().filter(|goal| {
        matches!(goal.action, Action::Builtin(it, _) if matches!(it.name, "shift" | "shift_for_copy"))
    });
    let shifts = shifts.map(|goal| program.clauses[goal.clause].procedure);
    let mut may_suspend = callers::leading_to(program, shifts.collect());
    if program.procedure_ids().any(|id| is_tabled(&id)) {
        let cycles = components([], callers::calls(program));
        for cycle in cycles.iter().filter(|it| it.members.iter().any(is_tabled)) {
            cycle.members.iter().for_each(|id| may_suspend[id.index()] = true);
        }
    }
    may_suspend
}
