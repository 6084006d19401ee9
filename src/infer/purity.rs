//! Which procedures do the same whenever they are called with the same arguments.
//!
//! Of such a call it is known that `member(X, L)` and `\+ member(X, L)` leave no gap and do not
//! overlap, however little is known of when either holds.

use crate::load::Project;
use crate::program::{Action, Expr, Origin, ProcedureId, Program};
use crate::syntax::Constant;
use crate::system;

/// For each procedure, whether it is pure.
pub fn pure_procedures(project: &Project, program: &Program) -> Vec<bool> {
    let is_changing = |id: &ProcedureId| match program.procedures[*id].origin {
        Origin::Predicate(predicate, _) => project.predicates[predicate].tabling.is_some(),
        Origin::Model(..) | Origin::Helper { .. } => false,
        _ => true,
    };
    let mut pending: Vec<ProcedureId> = program.procedure_ids().filter(is_changing).collect();
    let mut calls = Vec::new();
    for goal in &program.goals {
        let caller = program.clauses[goal.clause].procedure;
        match &goal.action {
            Action::Call { procedure, .. } => calls.push((*procedure, caller)),
            Action::Builtin(builtin, args) if builtin.is_pure => {
                pending.extend(args.iter().any(names_impure_function).then_some(caller));
            }
            Action::Builtin(..) | Action::Unknown(..) | Action::Store(..) => pending.push(caller),
            _ => {}
        }
    }
    calls.sort_unstable();
    let mut is_pure = vec![true; program.procedures.len()];
    while let Some(procedure) = pending.pop() {
        if std::mem::take(&mut is_pure[procedure.index()]) {
            let own = &calls[calls.partition_point(|(callee, _)| *callee < procedure)..];
            pending.extend(own.iter().take_while(|it| it.0 == procedure).map(|(_, caller)| caller));
        }
    }
    is_pure
}

fn names_impure_function(term: &Expr) -> bool {
    match term {
        Expr::Constant(Constant::Atom(name)) => system::is_impure_function(name.as_str()),
        Expr::Compound(name, args) => {
            system::is_impure_function(name.as_str()) || args.iter().any(names_impure_function)
        }
        _ => false,
    }
}
