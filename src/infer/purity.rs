//! Which procedures do the same whenever they are called with the same arguments.
//!
//! Of such a call it is known that `member(X, L)` and `\+ member(X, L)` leave no gap and do not
//! overlap, however little is known of when either holds.

use super::callers;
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
    let impure = program.goals.iter().filter(|goal| match &goal.action {
        Action::Builtin(builtin, args) if builtin.is_pure => args.iter().any(names_impure_function),
        action => matches!(action, Action::Builtin(..) | Action::Unknown(..) | Action::Store(..)),
    });
    let impure = impure.map(|goal| program.clauses[goal.clause].procedure);
    let impure = program.procedure_ids().filter(is_changing).chain(impure);
    callers::leading_to(program, impure.collect()).into_iter().map(|it| !it).collect()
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
