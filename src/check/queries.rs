//! The findings that bear on the goals of `--query`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::{Context, pieces, term_at};
use super::wording::counted;
use super::{Code, Finding, Remark};
use crate::load::PredicateId;
use crate::syntax::Atom;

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

/// From the queries, the directives and the hooks but tests. By name alone, so that a clause with the
/// wrong number of arguments counts too.
fn names_reached_by_queries(context: &Context) -> FxHashSet<Atom> {
    let Context { project, references, .. } = context;
    let mut named = FxHashMap::<Atom, Vec<PredicateId>>::default();
    for id in project.predicate_ids() {
        let name = project.predicates[id].name;
        // The program may have a piece of it, as in `atom_concat(handle_, Kind, Name)`.
        pieces(name.as_str())
            .map(Atom::new)
            .chain([name])
            .for_each(|it| named.entry(it).or_default().push(id));
    }
    let is_hook = |id: &PredicateId| {
        project.predicates[*id].is_hook && !context.is_test_unit(project.predicates[*id].module)
    };
    let mut pending =
        Vec::from_iter(project.predicate_ids().filter(is_hook).map(Some).chain([None]));
    let (mut names, mut seen) = (FxHashSet::default(), FxHashSet::default());
    while let Some(caller) = pending.pop() {
        if !seen.insert(caller) {
            continue;
        }
        let text = references.of_caller(caller);
        let callees = text
            .calls
            .iter()
            .map(|it| it.callee)
            .chain(caller)
            .map(|id| project.predicates[id].name);
        for name in callees.chain(text.names.iter().map(|it| it.1)).filter(|it| names.insert(*it)) {
            pending.extend(named.get(&name).into_iter().flatten().copied().map(Some));
        }
    }
    names
}
