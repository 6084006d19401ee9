//! The findings that bear on the goals of `--query`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::{Context, term_at};
use super::wording::counted;
use super::{Code, Finding, Remark};
use crate::load::Clause;
use crate::syntax::{Atom, Term};

/// Drops the findings in predicates that no query reaches, and says how many.
pub fn keep_to_queries(context: &Context, findings: &mut Vec<Finding>) -> Option<Remark> {
    let (project, count) = (context.project, findings.len());
    let query = project.source(project.default_entries.queries?).terms.first()?.term.span;
    let names = names_reached_by_queries(context);
    findings.retain(|finding| {
        let written = term_at(project, finding.at.span);
        // In `cells(All) : findall(...), print(All).` only the first word tells what is meant.
        let first = written.and_then(|it| project.text(it.term.span).split('(').next());
        let id = written.and_then(|it| it.predicate);
        finding.code == Code::OtherDialect
            || first.is_some_and(|it| names.contains(&Atom::new(it)))
            || id.is_none_or(|id| names.contains(&project.predicates[id].name))
    });
    let count = counted(Some(count - findings.len()).filter(|it| *it > 0)?, "finding");
    Some(Remark::new(
        project,
        query,
        format!("without `--query`, there would be {count} in code that it does not reach"),
    ))
}

/// By name alone, so that a clause with the wrong number of arguments counts too.
fn names_reached_by_queries(context: &Context) -> FxHashSet<Atom> {
    let project = context.project;
    let mut terms = FxHashMap::<Atom, Vec<&Term>>::default();
    for predicate in &project.predicates {
        terms
            .entry(predicate.name)
            .or_default()
            .extend(predicate.clauses.iter().flat_map(Clause::terms));
    }
    let queries =
        project.directives.iter().map(|it| &it.term).filter(|it| project.is_query(it.span));
    let (mut pending, mut names) = (Vec::from_iter(queries), FxHashSet::default());
    while let Some(term) = pending.pop() {
        for (name, _) in term.subterms().filter_map(Term::callable) {
            if names.insert(name) {
                pending.extend(terms.get(&name).into_iter().flatten());
            }
        }
    }
    names
}
