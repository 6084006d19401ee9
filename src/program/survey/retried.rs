//! The goals that may be tried again after one of their terms has been changed for good.
//!
//! ```prolog
//! State = count(0), step(State), nb_setarg(1, State, 1), fail
//! ```
//!
//! The second answer of `step/1` is no instance of its call, though the callee changes nothing.

use rustc_hash::FxHashSet;

use super::Survey;
use crate::load::{ModuleId, PredicateId, Project, Target, Visit};
use crate::syntax::{Span, Term, VarId};

/// Each with the predicate in whose clause it stands, or `None` in a directive.
pub type Retried = FxHashSet<(Option<PredicateId>, Span)>;

/// A goal, closure or head.
struct Written {
    span: Span,
    variables: Vec<VarId>,
}

pub(in crate::program) fn goals(project: &Project, survey: &Survey) -> Retried {
    let mut found = Retried::default();
    for id in project.predicate_ids().filter(|id| survey.is_mutator(*id)) {
        for clause in &project.predicates[id].clauses {
            let spans = in_body(project, survey, clause.module, Some(&clause.head), &clause.body);
            found.extend(spans.into_iter().map(|span| (Some(id), span)));
        }
    }
    for directive in &project.directives {
        let spans = in_body(project, survey, directive.module, None, &directive.term);
        found.extend(spans.into_iter().map(|span| (None, span)));
    }
    found
}

/// The goals before a lasting change that may have been given its term.
fn in_body(
    project: &Project,
    survey: &Survey,
    module: ModuleId,
    head: Option<&Term>,
    body: &Term,
) -> Vec<Span> {
    if !survey.changeable(module).is_some_and(|it| it.is_lasting) {
        return Vec::new();
    }
    let (mut goals, mut changes, mut linked) = (Vec::new(), Vec::new(), FxHashSet::default());
    project.visit_goals(module, body, &mut |visit| match visit {
        Visit::Variable(var, calling) => {
            goals.push(Written { span: calling.span, variables: vec![var] })
        }
        Visit::Call(call) => {
            let may_last =
                matches!(call.target, Target::Defined(_)) || is_lasting(call.key.name.as_str());
            let is_changed =
                |at: &usize| may_last && survey.is_mutated(call.target, call.key.arity, *at);
            for at in (0..call.key.arity).filter(is_changed) {
                changes.push(call.term.span);
                // What a closure changes comes from the goal that it is passed to.
                linked.extend(Written::of(call.arguments().get(at).unwrap_or(body)).variables);
            }
            goals.push(Written::of(call.term));
        }
    });
    let Some(last) = changes.iter().map(|change| change.start).max() else { return Vec::new() };
    goals.retain(|goal| !changes.iter().any(|it| goal.span != *it && goal.span.contains(*it)));
    let head = head.map(Written::of);
    let mut apart: Vec<&Written> = goals.iter().chain(&head).collect();
    while let Some(at) =
        apart.iter().position(|it| it.variables.iter().any(|var| linked.contains(var)))
    {
        linked.extend(&apart.swap_remove(at).variables);
    }
    let is_linked = |goal: &&Written| goal.variables.iter().any(|var| linked.contains(var));
    goals.iter().filter(is_linked).map(|goal| goal.span).filter(|it| it.start < last).collect()
}

/// Whether backtracking leaves the change that a built-in of this name makes.
pub(in crate::program) fn is_lasting(name: &str) -> bool {
    name.starts_with("nb_")
}

impl Written {
    fn of(term: &Term) -> Written {
        Written { span: term.span, variables: term.subterms().filter_map(Term::as_var).collect() }
    }
}
