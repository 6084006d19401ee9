//! The control constructs of a body, and where its variables first occur.

use crate::load::{Clause, ModuleId, Project, conjuncts};
use crate::syntax::{Term, VarId};
use crate::system::MetaArgument;

/// One alternative of `;`, or the whole of a `->` without an else.
pub struct Branch<'t> {
    pub condition: Option<&'t Term>,
    pub body: &'t Term,
}

/// The alternatives of a goal; none if it is no disjunction or condition.
pub fn branches(goal: &Term) -> Vec<Branch<'_>> {
    let mut rest = matches!(goal.parts(), Some((";" | "|" | "->" | "*->", [_, _]))).then_some(goal);
    let mut found = Vec::new();
    while let Some(mut whole) = rest.take() {
        if let Some((";" | "|", [first, others])) = whole.parts() {
            (whole, rest) = (first, Some(others));
        }
        found.push(match whole.parts() {
            Some(("->" | "*->", [condition, body])) => Branch { condition: Some(condition), body },
            _ => Branch { condition: None, body: whole },
        });
    }
    found
}

/// The arguments of a goal that are goals themselves.
pub fn inner_goals<'t>(project: &Project, module: ModuleId, goal: &'t Term) -> Vec<&'t Term> {
    let Some((name, arguments)) = goal.callable() else { return Vec::new() };
    if let ("^", [_, inner]) = (name.as_str(), arguments) {
        return vec![inner];
    }
    let meta = project.meta_arguments(project.resolve(module, name, arguments.len()));
    let is_goal = |meta: &MetaArgument| meta.extra() == Some(0);
    arguments.iter().zip(meta).filter(|(_, meta)| is_goal(meta)).map(|(it, _)| it).collect()
}

/// Shows `visit` the goals of each conjunction in a clause, those within other goals too.
pub fn visit_conjunctions<'t>(
    project: &Project,
    clause: &'t Clause,
    visit: &mut dyn FnMut(&[&'t Term]),
) {
    let mut pending: Vec<&Term> = clause.guard.iter().chain([&clause.body]).collect();
    while let Some(body) = pending.pop() {
        let goals = conjuncts(body);
        visit(&goals);
        for goal in goals {
            match &branches(goal)[..] {
                [] => pending.extend(inner_goals(project, clause.module, goal)),
                all => pending
                    .extend(all.iter().flat_map(|it| it.condition.into_iter().chain([it.body]))),
            }
        }
    }
}

/// The arguments of a head or a goal.
pub fn arguments(term: &Term) -> &[Term] {
    term.callable().map_or(&[], |(_, arguments)| arguments)
}

pub fn has_variable(term: &Term, var: VarId) -> bool {
    term.subterms().any(|it| it.as_var() == Some(var))
}

/// Whether a clause may keep those after it from being tried.
pub fn may_cut(clause: &Clause) -> bool {
    clause.guard.is_some()
        || clause.body.subterms().any(|it| matches!(it.parts(), Some(("!" | "$", []))))
}

/// Where each variable of a clause's body first occurs.
pub struct FirstOccurrences<'t>(Vec<Option<&'t Term>>);

impl<'t> FirstOccurrences<'t> {
    pub fn of(clause: &'t Clause) -> FirstOccurrences<'t> {
        let mut first = vec![None; clause.variables.len()];
        let terms = [&clause.head].into_iter().chain(&clause.guard).chain([&clause.body]);
        for term in terms.flat_map(Term::subterms) {
            term.as_var().inspect(|var| _ = first[var.index()].get_or_insert(term));
        }
        clause.head.subterms().filter_map(Term::as_var).for_each(|var| first[var.index()] = None);
        FirstOccurrences(first)
    }

    /// Whether a part of the body is a variable that nothing has had before.
    pub fn is_new(&self, term: &Term) -> bool {
        term.as_var().and_then(|var| self.0[var.index()]).is_some_and(|it| std::ptr::eq(it, term))
    }
}
