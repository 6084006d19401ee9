//! Functional notation on dicts: `p(D.key)` becomes `'.'(D, key, V), p(V)`.
//!
//! This waits until all is loaded, because an access stays inside any argument that is a goal, and
//! a `meta_predicate` declaration may come after the clause.

use std::sync::Arc;

use rayon::prelude::*;

use crate::load::terms::{Key, build, conjunction, has_access, hidden_variable, is_access, list};
use crate::load::{Clause, Directive, ModuleId, Project, Target};
use crate::syntax::{Atom, Node, SourceId, Term};
use crate::system::MetaArgument;

/// Expands the directives, and the clauses of the sources that `may_have_access` picks.
pub fn expand_dict_access(
    project: &mut Project,
    may_have_access: impl Fn(SourceId) -> bool + Sync,
) {
    if !project.dialect.profile().has_dicts {
        return;
    }
    let shared = &*project;
    let expanded: Vec<_> = (shared.predicates.par_iter().enumerate())
        .flat_map_iter(|(predicate, definition)| {
            let clauses = definition.clauses.iter().enumerate();
            let clauses = clauses.filter(|(_, clause)| may_have_access(clause.span.source));
            clauses.filter_map(move |(at, clause)| {
                Some((predicate, at, expand_clause(shared, clause)?))
            })
        })
        .collect();
    project.directives =
        shared.directives.iter().map(|goal| expand_directive(shared, goal)).collect();
    for (predicate, at, clause) in expanded {
        project.predicates[predicate].clauses[at] = clause;
    }
}

/// `None` if there is nothing to expand.
fn expand_clause(project: &Project, clause: &Clause) -> Option<Clause> {
    if !clause.terms().any(has_access) {
        return None;
    }
    let mut expander = Expander { project, variables: clause.variables.to_vec() };
    let mut accesses = Vec::new();
    let head = expander.arguments(&clause.head, &mut accesses);
    let guard = clause.guard.as_ref().map(|guard| expander.goal(guard, clause.module));
    let body = conjunction(accesses, expander.goal(&clause.body, clause.module));
    Some(Clause { head, guard, body, variables: expander.variables.into(), ..*clause })
}

fn expand_directive(project: &Project, directive: &Directive) -> Directive {
    let mut expander = Expander { project, variables: directive.variables.to_vec() };
    let term = expander.goal(&directive.term, directive.module);
    Directive { term, module: directive.module, variables: expander.variables.into() }
}

struct Expander<'a> {
    project: &'a Project,
    variables: Vec<Option<Atom>>,
}

impl Expander<'_> {
    fn goal(&mut self, goal: &Term, module: ModuleId) -> Term {
        let Node::Compound(name, arguments) = &goal.node else { return goal.clone() };
        match goal.parts() {
            Some((":", [qualifier, inner])) if !has_access(qualifier) => {
                let named =
                    qualifier.as_atom().and_then(|name| self.project.module_named(module, name));
                let inner = self.goal(inner, named.unwrap_or(module));
                return build(":", [qualifier.clone(), inner], goal.span);
            }
            Some(("^", [variable, inner])) => {
                return build("^", [variable.clone(), self.goal(inner, module)], goal.span);
            }
            _ => {}
        }
        let mut accesses = Vec::new();
        if is_access(goal, Atom::dot()) {
            let value = self.value(goal, &mut accesses);
            return conjunction(accesses, value);
        }
        let target = self.project.resolve(module, *name, arguments.len());
        let meta = self.project.meta_arguments(target);
        let inner = arguments.iter().enumerate().map(|(at, argument)| match meta.get(at) {
            Some(MetaArgument::Closure(0) | MetaArgument::Existential) => {
                self.goal(argument, module)
            }
            _ => self.value(argument, &mut accesses),
        });
        let inside = Term { node: Node::Compound(*name, inner.collect()), span: goal.span };
        let inside = conjunction(accesses, inside);
        // Until a library is loaded, its arguments are not known to be goals.
        let key = Key { name: *name, arity: arguments.len() };
        let may_be_unloaded = matches!(target, Target::System { module, .. } if module != "system")
            && self.project.bound(module, key).is_none();
        if !may_be_unloaded || meta.is_empty() || !goal.subterms().any(may_search) {
            return inside;
        }
        let mut accesses = Vec::new();
        let before = self.arguments(goal, &mut accesses);
        let before = conjunction(accesses, before);
        let is_loaded = build(
            "current_predicate",
            [build(
                "/",
                [
                    Term::apply(*name, [], goal.span),
                    Term::var(hidden_variable(&mut self.variables), goal.span),
                ],
                goal.span,
            )],
            goal.span,
        );
        build(";", [build("->", [is_loaded, inside], goal.span), before], goal.span)
    }

    /// The term with a variable for each access; the goals that bind them go to `accesses`.
    fn value(&mut self, term: &Term, accesses: &mut Vec<Term>) -> Term {
        let (elements, tail) = term.elements();
        if !elements.is_empty() {
            let elements: Vec<_> = elements.iter().map(|term| self.value(term, accesses)).collect();
            return list(elements.into_iter(), self.value(tail, accesses), term.span);
        }
        let expanded = self.arguments(term, accesses);
        match expanded.callable() {
            Some((_, [dict, key])) if is_access(term, Atom::dot()) => {
                let value = Term::var(hidden_variable(&mut self.variables), term.span);
                accesses.push(build(".", [dict.clone(), key.clone(), value.clone()], term.span));
                value
            }
            _ => expanded,
        }
    }

    fn arguments(&mut self, term: &Term, accesses: &mut Vec<Term>) -> Term {
        let Node::Compound(name, arguments) = &term.node else { return term.clone() };
        let arguments: Arc<[Term]> =
            arguments.iter().map(|term| self.value(term, accesses)).collect();
        Term { node: Node::Compound(*name, arguments), span: term.span }
    }
}

/// Whether a term is an access that may fail or have several answers, unlike `Dict.key`.
fn may_search(term: &Term) -> bool {
    is_access(term, Atom::dot())
        && term.callable().is_some_and(|(_, args)| !matches!(args[1].node, Node::Constant(_)))
}
