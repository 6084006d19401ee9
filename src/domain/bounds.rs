//! Debray's adaptive depth bound (definition 6.3).
//!
//! He cuts a recursive call at the depth of the deepest call seen so far, which depends on the
//! order of evaluation. So that all solvers agree, the bound here is read from the text: the depth
//! of the deepest term with which a recursion is entered, or which one of its heads holds.

use crate::program::{Action, ClauseId, Components, Expr, Point, Program};

/// For each point, the depth at which what it passes on is cut, if it is part of a recursion.
pub struct Bounds(Vec<Option<usize>>);

impl Bounds {
    pub fn of(program: &Program, components: &Components) -> Bounds {
        let depth = |terms: &[Expr]| terms.iter().map(Expr::depth).max().unwrap_or(0);
        let component = |clause: ClauseId| components.of_clause(program, clause).index();
        let called = |procedure| components.of_procedure(procedure).0.index();
        let mut bounds = vec![1; components.len()];
        let mut is_recursive = vec![false; components.len()];
        for clause in program.clause_ids() {
            bounds[component(clause)] =
                bounds[component(clause)].max(depth(&program.clauses[clause].head));
        }
        for goal in &program.goals {
            if let Action::Call { procedure, args, .. } = &goal.action {
                match called(*procedure) {
                    callee if callee == component(goal.clause) => is_recursive[callee] = true,
                    callee => bounds[callee] = bounds[callee].max(depth(args)),
                }
            }
        }
        let bound = program.goals.iter().map(|goal| {
            let own = component(goal.clause);
            match &goal.action {
                Action::Call { procedure, .. } => {
                    (called(*procedure) == own).then_some(bounds[own])
                }
                Action::Exit(_) => is_recursive[own].then_some(bounds[own]),
                // The database is a recursion of its own.
                Action::Store(_, terms) => Some(depth(terms) + 1),
                _ => None,
            }
        });
        Bounds(bound.collect())
    }

    pub fn at(&self, point: Point) -> Option<usize> {
        self.0[point.index()]
    }
}
