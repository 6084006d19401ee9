//! What can be claimed of all the calls that fall under a pattern.
//!
//! A verdict on a version of a predicate holds only for goals of its shape, and a pattern does not
//! show the shape: `fib(0,X)` and `fib(N,X)` are both `fib(integer,var)`. So a claim rests either
//! on a variant that was proved for a whole pattern around it, or on all variants whose calls may
//! fall under it.

use super::fixpoint::{Summaries, Summary};
use crate::analysis::{NodeId, Row, Table, Typings};
use crate::domain::types::Ty;
use crate::domain::{Domain, Held, Memoised, PatternId, Values};
use crate::fixpoint::Semantics;
use crate::load::PredicateId;
use crate::program::Origin;

/// What the rows of each predicate rest on.
pub struct Claims(Vec<Vec<Basis>>);

/// What holds of some calls.
pub struct Claim {
    pub summary: Summary,
    /// Each of their successes is within one of these.
    pub successes: Held,
    /// The summary holds of every call within the pattern, and not only of the program's.
    pub is_whole: bool,
}

struct Basis {
    call: PatternId,
    claim: Claim,
}

impl Claims {
    pub fn new(typings: &Typings, table: &Table) -> Claims {
        let summaries = Summaries::of(typings, typings.graph.nodes().collect());
        let bases = typings.project.predicate_ids().map(|predicate| {
            let rows = table.rows(predicate);
            let may_wake = rows
                .iter()
                .flat_map(|row| &row.nodes)
                .any(|it| summaries.delays.widest(*it).may_wake);
            rows.iter().map(|row| Basis::new(row, may_wake, &summaries)).collect()
        });
        Claims(bases.collect())
    }

    /// What holds of each call of a predicate, in the program's runs, that is within `call`.
    pub fn of(&self, predicate: PredicateId, call: PatternId, semantics: &mut Semantics) -> Claim {
        let (mut joined, mut successes) = (Summary::NONE, Held::new());
        let mut around: Vec<&Basis> = Vec::new();
        let mut proved = Summary::ANY;
        for basis in &self.0[predicate.index()] {
            if basis.call != call && !may_overlap(semantics, basis.call, call) {
                continue;
            }
            joined = joined.join(basis.claim.summary);
            successes.extend_from_slice(&basis.claim.successes);
            if basis.claim.is_whole && semantics.is_within(call, basis.call) {
                proved = proved.meet(basis.claim.summary);
                around.push(basis);
            }
        }
        // Each of those around it speaks for it. The narrowest do best, and their order is no matter.
        let mut is_narrowest = |own: &&&Basis| {
            !around
                .iter()
                .any(|other| other.call != own.call && semantics.is_within(other.call, own.call))
        };
        let narrowest = around.iter().filter(&mut is_narrowest).flat_map(|it| &it.claim.successes);
        let successes = if around.is_empty() { successes } else { narrowest.copied().collect() };
        let summary = joined.meet(proved);
        Claim { summary, successes, is_whole: summary.counts == proved.counts }
    }
}

impl Basis {
    /// `may_wake` tells whether any call of the predicate may have variables that carry goals.
    fn new(row: &Row, may_wake: bool, summaries: &Summaries) -> Basis {
        let Summaries { typings, delays, .. } = summaries;
        let is_whole = |node: &&NodeId| {
            matches!(typings.procedure(**node).origin, Origin::Predicate(_, None))
                && typings.call_id(**node) == row.call
                && delays.context(**node, may_wake) == delays.widest(**node)
        };
        let whole = row.nodes.iter().find(is_whole);
        let all = row
            .nodes
            .iter()
            .map(|node| summaries.of_node(*node))
            .fold(Summary::NONE, Summary::join);
        let summary = whole.map_or(all, |node| summaries.of_node(*node));
        let claim = Claim { summary, successes: row.successes.clone(), is_whole: whole.is_some() };
        Basis { call: row.call, claim }
    }
}

/// Whether some call is within both of two patterns.
fn may_overlap(semantics: &mut Semantics, left: PatternId, right: PatternId) -> bool {
    let Memoised { domain: types, patterns, .. } = semantics.types();
    let (left, right) = (&patterns[left.index()], &patterns[right.index()]);
    left.types().iter().zip(right.types()).enumerate().all(|(at, (a, b))| {
        match left.is_free(at) || right.is_free(at) {
            true => (*a, *b) == (Ty::ANY, Ty::ANY),
            false => types.values().meet(*a, *b).is_some(),
        }
    })
}
