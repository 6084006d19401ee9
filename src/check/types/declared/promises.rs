//! The declared determinisms, and the calls within them that fail or answer twice.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::membership::is_of_type;
use crate::analysis::NodeId;
use crate::check::types::checker::Checker;
use crate::check::types::paths::{Numbers, spells_out};
use crate::infer::{Verdicts, Witness};
use crate::load::{ArgumentMode, Clause, ModeSource, PredicateId};
use crate::program::Expr;
use crate::syntax::{Constant, Term};
use crate::system::Determinism;

/// What a witness does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Breach {
    Fails,
    AnswersTwice,
}

/// A declared determinism, and the variants that it speaks of.
pub struct Promise {
    pub mode: usize,
    pub determinism: Determinism,
    pub variants: Vec<NodeId>,
}

impl Promise {
    /// Without those of a predicate that cannot succeed at all, which has that as its finding.
    pub fn all(checker: &Checker) -> Vec<Promise> {
        let uses = uses(checker);
        let promise = |(mode, node): (usize, NodeId)| {
            let determinism = promised(checker, mode).filter(|it| *it != Determinism::Nondet)?;
            let uses = uses
                .get(&checker.modes[mode].predicate)
                .filter(|_| checker.modes[mode].source == ModeSource::Det);
            let variants = uses.map_or(vec![node], |uses| uses.iter().copied().collect());
            checker.has_answer(node).then_some(Promise { mode, determinism, variants })
        };
        checker.declared_calls().into_iter().filter_map(promise).collect()
    }

    /// A call that refutes it, and what that does. Only with `takes_any` may that be far-fetched.
    pub fn witness(
        &self,
        checker: &mut Checker,
        verdicts: &Verdicts,
        takes_any: bool,
    ) -> Option<String> {
        let is_as_written =
            checker.project.predicates[checker.modes[self.mode].predicate].is_as_written();
        let mut variants = self.variants.iter().filter(|_| is_as_written);
        variants.find_map(|node| self.refutation(checker, verdicts, *node, takes_any))
    }

    fn refutation(
        &self,
        checker: &mut Checker,
        verdicts: &Verdicts,
        node: NodeId,
        takes_any: bool,
    ) -> Option<String> {
        let is_comment = checker.modes[self.mode].source == ModeSource::PlDoc;
        let counts = |it: &Witness| takes_any || !is_comment || !is_far_fetched(it);
        let must_succeed = matches!(self.determinism, Determinism::Det | Determinism::Multi);
        let witnesses = [
            (Breach::Fails, verdicts.witness(node).filter(|it| must_succeed && counts(it))),
            (
                Breach::AnswersTwice,
                verdicts.overlap(node).filter(|_| self.determinism != Determinism::Multi),
            ),
        ];
        let name = checker.project.predicates[checker.modes[self.mode].predicate].name;
        witnesses.into_iter().find_map(|(breach, witness)| {
            let witness = witness
                .filter(|it| it.is_certain && is_within(checker, self.mode, node, it, breach))?;
            let does = if breach == Breach::Fails { "fails" } else { "answers twice" };
            Some(format!("`{}` {does}", witness.text(name)))
        })
    }
}

/// A comment says `atom` for a few names, and `list` for lists that go together. So it is no news
/// that `move(a, _)` or `zip([], [_], _)` fails.
fn is_far_fetched(witness: &Witness) -> bool {
    let is_name = |it: &Expr| matches!(it, Expr::Constant(Constant::Atom(_) | Constant::String(_)));
    let is_list = |it: &&Expr| *it.end() == Expr::Constant(Constant::Nil);
    witness.arguments.iter().any(is_name) || witness.arguments.iter().filter(is_list).count() > 1
}

/// The determinism of a mode. `:- det` gives one to each other mode, and then is done.
fn promised(checker: &Checker, mode: usize) -> Option<Determinism> {
    let declared = &checker.modes[mode];
    let mut others =
        checker.modes_of(declared.predicate).map(|at| checker.modes[at].source == ModeSource::Det);
    match declared.source {
        ModeSource::Det => others.all(|is_det| is_det).then_some(Determinism::Det),
        _ if others.any(|is_det| is_det) => Some(Determinism::Det),
        _ => declared.determinism,
    }
}

/// `:- det` names no mode, so it is held to the calls that the program spells out, if any.
fn uses(checker: &Checker) -> FxHashMap<PredicateId, BTreeSet<NodeId>> {
    let is_declared =
        |id| checker.modes[checker.modes_of(id)].iter().any(|it| it.source == ModeSource::Det);
    let mut uses: FxHashMap<_, BTreeSet<_>> = FxHashMap::default();
    for node in checker.graph.nodes() {
        let Some(id) = checker.predicate(node).filter(|id| is_declared(*id)) else { continue };
        let is_written = |call| {
            !checker.is_probe(call)
                && checker.own.get(&call).is_some_and(|own| own.owner != Some(id))
        };
        if checker.waiting_callers(node).any(is_written) {
            uses.entry(id).or_default().insert(node);
        }
    }
    uses
}

/// Whether the author would own a witness as a call that the declaration speaks of.
fn is_within(
    checker: &mut Checker,
    mode: usize,
    node: NodeId,
    witness: &Witness,
    breach: Breach,
) -> bool {
    if checker.modes[mode].source == ModeSource::Det {
        let Some(call) = checker.arguments(node, checker.call_id(node)) else { return false };
        let is_given = |(at, term): (usize, &Expr)| call.is_free(at) || term.as_var().is_none();
        // The type of a list has `[]`, whether or not any call does.
        let is_sure =
            breach != Breach::Fails || !witness.arguments.contains(&Expr::Constant(Constant::Nil));
        return is_sure
            && !checker.is_coarsened(node)
            && (breach == Breach::Fails || witness.arguments.iter().enumerate().all(is_given))
            && spells_out(checker.semantics.lattice(), &call, &witness.arguments, Numbers::Each);
    }
    let declared = &checker.modes[mode];
    let clauses = &checker.project.predicates[declared.predicate].clauses;
    declared.arguments.iter().zip(&witness.arguments).enumerate().all(|(at, (argument, term))| {
        let is_typed = argument.type_term.as_ref().and_then(|it| is_of_type(term, it));
        match (argument.mode, term) {
            (ArgumentMode::Output | ArgumentMode::Unbound, _) => term.as_var().is_some(),
            // `?` lets one line stand for several modes, and is seldom meant of all at once.
            (ArgumentMode::Either, Expr::Var(_)) => breach == Breach::Fails,
            (mode, Expr::Var(_)) => mode == ArgumentMode::Inspected,
            // An input has a type even if none is written. A call that answers lies within it.
            _ => is_typed.unwrap_or_else(|| {
                breach == Breach::AnswersTwice
                    || argument.type_term.is_none()
                        && clauses.iter().all(|it| only_computes(it, at))
            }),
        }
    })
}

/// Whether a clause does nothing with an argument but arithmetic, so that any number will do.
fn only_computes(clause: &Clause, at: usize) -> bool {
    let Some(var) = clause.head.callable().and_then(|(_, arguments)| arguments[at].as_var()) else {
        return false;
    };
    let count = |term: &Term| term.subterms().filter(|it| it.as_var() == Some(var)).count();
    let bodies = || clause.guard.iter().chain([&clause.body]);
    let in_arithmetic = bodies().flat_map(Term::subterms).map(|goal| match goal.parts() {
        Some(("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", [_, _])) => count(goal),
        Some(("is", [_, expression])) => count(expression),
        _ => 0,
    });
    count(&clause.head) == 1 && in_arithmetic.sum::<usize>() == bodies().map(count).sum::<usize>()
}
