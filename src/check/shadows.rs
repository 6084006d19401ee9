//! `unreachable-clause`: an earlier clause with a more general head commits at once.
//!
//! A clause that follows tests which turn out to be exhaustive is a safeguard, and is left alone.

use rustc_hash::FxHashMap;

use super::{Finding, clauses};
use crate::load::{Clause, PredicateId, Project};
use crate::syntax::{Atom, Constant, Node, Term, VarId};

/// The principal functor of a first argument, by which only heads that may match are compared.
type Index = Option<Result<Constant, Atom>>;

pub fn findings(project: &Project) -> Vec<Finding> {
    let checked = project.predicate_ids().filter(|id| project.predicates[*id].is_as_written());
    checked.flat_map(|id| of_predicate(project, id)).collect()
}

fn of_predicate(project: &Project, id: PredicateId) -> Vec<Finding> {
    let (mut committing, mut findings) = (FxHashMap::<Index, Vec<&Clause>>::default(), Vec::new());
    for (at, clause) in project.predicates[id].clauses.iter().enumerate() {
        let mut earlier =
            [None, index(clause)].into_iter().filter_map(|it| committing.get(&it)).flatten();
        if let Some(shadow) = earlier.find(|it| subsumes(&it.head, &clause.head)) {
            let finding =
                clauses::finding(project, id, at, "an earlier clause takes all its calls");
            findings.push(finding.with(project, shadow.head.span, "this one matches, and commits"));
        } else if commits_at_once(clause) {
            committing.entry(index(clause)).or_default().push(clause);
        }
    }
    findings
}

fn index(clause: &Clause) -> Index {
    match clause.head.callable()?.1.first()?.node {
        Node::Var(_) => None,
        Node::Constant(constant) => Some(Ok(constant)),
        Node::Compound(name, _) => Some(Err(name)),
    }
}

fn commits_at_once(clause: &Clause) -> bool {
    if let Some(guard) = &clause.guard {
        return matches!(guard.parts(), Some(("true", [])));
    }
    let mut first = &clause.body;
    while let Some((",", [left, _])) = first.parts() {
        first = left;
    }
    matches!(first.parts(), Some(("!", [])))
}

fn subsumes(general: &Term, special: &Term) -> bool {
    let mut values: FxHashMap<VarId, &Term> = FxHashMap::default();
    agree(general, special, &mut |var, term| {
        let value = *values.entry(var).or_insert(term);
        agree(value, term, &mut |var, term| term.as_var() == Some(var))
    })
}

/// Whether two terms have the same structure, down to the variables of the first.
fn agree<'t>(left: &Term, right: &'t Term, meets: &mut dyn FnMut(VarId, &'t Term) -> bool) -> bool {
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        match (&left.node, &right.node) {
            (Node::Var(var), _) if meets(*var, right) => {}
            (Node::Constant(a), Node::Constant(b)) if a == b => {}
            (Node::Compound(f, xs), Node::Compound(g, ys)) if f == g && xs.len() == ys.len() => {
                pending.extend(xs.iter().zip(ys.iter()));
            }
            _ => return false,
        }
    }
    true
}
