//! The clauses that are data for a meta-interpreter.
//!
//! Beside `prove(G) :- clause(G, B), prove(B)`, the clause `wet :- is_raining` needs no `is_raining/0`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::References;
use super::control::arguments;
use crate::load::{PredicateId, Project, unqualified};
use crate::syntax::Term;

/// The private predicates in a module with a meta-interpreter that neither lead to it, nor are
/// called by what does, by an export or by a directive.
pub fn predicates(project: &Project, references: &References) -> FxHashSet<PredicateId> {
    let interpreters: Vec<PredicateId> =
        project.predicate_ids().filter(|id| interprets(references, *id)).collect();
    if interpreters.is_empty() {
        return FxHashSet::default();
    }
    let modules: FxHashSet<_> =
        interpreters.iter().map(|id| project.predicates[*id].module).collect();
    let is_beside = |id: &PredicateId| modules.contains(&project.predicates[*id].module);
    let (mut callers, mut run) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
    for (caller, mentions) in references.all() {
        for call in mentions.calls.iter().filter(|call| is_beside(&call.callee)) {
            match caller.filter(is_beside) {
                Some(caller) => callers.entry(call.callee).or_default().push(caller),
                None => run.push(call.callee),
            }
        }
    }
    let is_offered =
        |id: &PredicateId| project.predicates[*id].is_exported || project.predicates[*id].is_hook;
    run.extend(project.predicate_ids().filter(is_beside).filter(is_offered));
    run.extend(closure(interpreters, |id| callers.get(&id).cloned().unwrap_or_default()));
    let run = closure(run, |id| {
        references.of_caller(Some(id)).calls.iter().map(|it| it.callee).collect()
    });
    project.predicate_ids().filter(|id| is_beside(id) && !run.contains(id)).collect()
}

/// Whether a predicate reads the clauses of any goal, and hands the body to a predicate of ours.
fn interprets(references: &References, id: PredicateId) -> bool {
    let mentions = references.of_caller(Some(id));
    let is_passed = |body: &Term| {
        let mut passed = mentions.calls.iter().flat_map(|call| arguments(&call.term));
        body.as_var().is_some()
            && passed.any(|term| term.subterms().any(|it| it.as_var() == body.as_var()))
    };
    mentions.system.iter().any(|call| match call.term.parts() {
        Some(("clause", [head, body, ..])) => {
            unqualified(head).1.as_var().is_some() && is_passed(body)
        }
        _ => false,
    })
}

fn closure(
    mut pending: Vec<PredicateId>,
    next: impl Fn(PredicateId) -> Vec<PredicateId>,
) -> FxHashSet<PredicateId> {
    let mut seen = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            pending.extend(next(id));
        }
    }
    seen
}
