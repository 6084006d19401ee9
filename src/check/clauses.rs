//! `unreachable-clause`: no call of the program fits the head.

use crepe::crepe;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::checker::{Checker, Root};
use super::unused::may_be_used_unseen;
use super::{Code, Finding};
use crate::analysis::{NodeId, Site};
use crate::load::{Outline, PredicateId, Project};
use crate::syntax::{Span, Term};

crepe! {
    // A clause of a predicate whose every call is in the text.
    @input
    struct Clause(PredicateId, usize);
    @input
    struct Call(PredicateId, Span);
    // What the runs from the entries do.
    @input
    struct Made(Span);
    @input
    struct Entered(PredicateId, usize);
    @input
    struct Fails(PredicateId);

    // A fault elsewhere may be what keeps the calls away.
    struct Doubtful(PredicateId);
    @output
    struct Unmatched(PredicateId, usize);

    Doubtful(predicate) <- Fails(predicate);
    Doubtful(predicate) <- Call(predicate, call), !Made(call);
    Unmatched(predicate, clause) <-
        Clause(predicate, clause), !Entered(predicate, clause), !Doubtful(predicate);
}

/// The rules that fit none of the calls that the entries lead to. Checker and bare refusals are left
/// alone: a table need not be used in full, nor a base case ever be the first call.
pub fn findings(checker: &Checker, outline: &Outline) -> Vec<Finding> {
    let (project, mut rules) = (checker.project, Crepe::new());
    let mut entered = FxHashSet::default();
    for node in reached(checker) {
        let predicate = checker.predicate(node);
        rules.extend(predicate.filter(|_| !checker.has_answer(node)).map(Fails));
        for id in checker.procedure(node).clauses().filter(|_| predicate.is_some()) {
            let clause = &checker.program.clauses[id];
            let first = Site { node, point: clause.first_point() };
            entered.extend(clause.source.filter(|_| checker.state_id(first).is_some()));
        }
    }
    let is_entered = |id, at| entered.contains(&(id, at));
    let suspects = entered.iter().map(|(id, _)| *id).collect::<FxHashSet<_>>();
    let mut suspects: FxHashSet<_> = (suspects.into_iter())
        .filter(|id| (0..project.predicates[*id].clauses.len()).any(|at| !is_entered(*id, at)))
        .filter(|id| has_known_calls(checker, outline, *id))
        .collect();
    checker.program.entries.iter().for_each(|entry| _ = suspects.remove(&entry.predicate));
    for &id in &suspects {
        let clauses = 0..project.predicates[id].clauses.len();
        rules.extend(
            clauses
                .clone()
                .filter(|at| does_work(&project.predicates[id].clauses[*at].body))
                .map(|at| Clause(id, at)),
        );
        rules.extend(clauses.filter(|at| is_entered(id, *at)).map(|at| Entered(id, at)));
    }
    for (caller, text) in checker.references.texts() {
        let calls = text
            .calls
            .iter()
            .filter(|it| suspects.contains(&it.callee) && Some(it.callee) != caller);
        rules.extend(calls.map(|call| Call(call.callee, call.span)));
    }
    let is_suspect = |node| checker.predicate(node).is_some_and(|id| suspects.contains(&id));
    rules.extend(
        made_calls(checker).filter(|(_, node)| is_suspect(*node)).map(|(span, _)| Made(span)),
    );
    let (unmatched,) = rules.run_with_hasher::<FxBuildHasher>();
    let report =
        |Unmatched(id, at)| finding(project, id, at, "no call of the program fits its head");
    unmatched.into_iter().map(report).collect()
}

fn does_work(body: &Term) -> bool {
    match body.parts() {
        Some((",", [first, rest])) => does_work(first) || does_work(rest),
        Some(("true" | "!" | "fail" | "false" | "throw" | "=", _)) => false,
        other => other.is_none_or(|(name, _)| !name.ends_with("_error")),
    }
}

/// Whether the text shows every call of a predicate.
fn has_known_calls(checker: &Checker, outline: &Outline, id: PredicateId) -> bool {
    let predicate = &checker.project.predicates[id];
    predicate.is_as_written()
        && !predicate.is_exported
        && !predicate.is_rewritten
        && !checker.references.is_data(id, predicate.name)
        && !may_be_used_unseen(checker.project, checker.references, outline, id)
}

/// The calls of the entries and directives, without the probes.
fn starts<'a>(checker: &'a Checker) -> impl Iterator<Item = (Site, NodeId)> + 'a {
    let calls =
        checker.root_calls().filter(|(root, ..)| matches!(root, Root::Entry(_) | Root::Directive));
    calls.map(|(_, step, node)| (step, node))
}

fn reached(checker: &Checker) -> Vec<NodeId> {
    let mut is_seen = vec![false; checker.graph.len()];
    let (mut pending, mut reached): (Vec<_>, _) =
        (starts(checker).map(|(_, node)| node).collect(), Vec::new());
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_seen[node.index()], true) {
            reached.push(node);
            pending.extend(checker.graph.calls(node));
        }
    }
    reached
}

fn made_calls<'a>(checker: &'a Checker) -> impl Iterator<Item = (Span, NodeId)> + 'a {
    let edges = reached(checker).into_iter().flat_map(|node| checker.graph.edges(node));
    let calls = edges.map(|edge| (edge.point, edge.callee));
    let calls = calls.chain(starts(checker).map(|(step, node)| (step.point, node)));
    calls.map(|(point, callee)| (checker.program.goals[point].span, callee))
}

/// The finding for clause `at` of a predicate, counted from 0.
pub fn finding(project: &Project, id: PredicateId, at: usize, reason: &str) -> Finding {
    let message =
        format!("clause {} of {} is never entered: {reason}", at + 1, project.indicator(id));
    let head = project.predicates[id].clauses[at].head.span;
    Finding::new(project, Code::UnreachableClause, head, message)
}
