//! What can be claimed of all the calls that fall under a pattern.
//!
//! A verdict on a version of a predicate holds only for goals of its shape, and a pattern does not
//! show the shape: `fib(0,X)` and `fib(N,X)` are both `fib(integer,var)`. So a claim rests either
//! on a variant that was proved for a whole pattern around it, or on all variants whose calls may
//! fall under it.

use super::facts::Facts;
use super::fixpoint::{self, Summary};
use super::reading::Reader;
use crate::analysis::{NodeId, Row, Solved, Table};
use crate::domain::types::{Ty, Types};
use crate::domain::{Domain, Held, PatternId, Semantics, Transfer, Values};
use crate::load::{PredicateId, Project};
use crate::program::{Origin, Program};

/// What the rows of each predicate rest on.
pub struct Claims(Vec<Vec<Basis>>);

/// What holds of some calls.
pub struct Claim {
    pub summary: Summary,
    /// Each of their successes is within one of these.
    pub successes: Held,
}

struct Basis {
    call: PatternId,
    claim: Claim,
    /// It holds of every call within the pattern, and not only of those that the program makes.
    is_whole: bool,
}

impl Claims {
    pub fn new(
        project: &Project,
        program: &Program,
        transfer: &mut Transfer<Types>,
        solved: &Solved,
        table: &Table,
    ) -> Claims {
        let (facts, lattice) = Facts::new(project, program, transfer, solved);
        let mut reader = Reader::new(&facts, lattice);
        fixpoint::solve(&facts, &mut reader);
        let bases = project.predicate_ids().map(|predicate| {
            let rows = table.rows(predicate);
            let may_wake =
                rows.iter().flat_map(|row| &row.nodes).any(|it| reader.delays.widest(*it).may_wake);
            rows.iter().map(|row| Basis::new(row, may_wake, &facts, &reader)).collect()
        });
        Claims(bases.collect())
    }

    /// What holds of each call of a predicate, in the program's runs, that is within `call`.
    pub fn of(
        &self,
        predicate: PredicateId,
        call: PatternId,
        transfer: &mut Transfer<Types>,
    ) -> Claim {
        let mut all = Claim { summary: Summary::NONE, successes: Held::new() };
        let mut around: Option<&Basis> = None;
        let mut proved = Summary::ANY;
        for basis in &self.0[predicate.index()] {
            if basis.call != call && !may_overlap(transfer, basis.call, call) {
                continue;
            }
            all.summary = all.summary.join(basis.claim.summary);
            all.successes.extend_from_slice(&basis.claim.successes);
            if basis.is_whole && transfer.is_within(call, basis.call) {
                proved = proved.meet(basis.claim.summary);
                if around.is_none_or(|known| transfer.is_within(basis.call, known.call)) {
                    around = Some(basis);
                }
            }
        }
        let successes = around.map_or(all.successes, |basis| basis.claim.successes.clone());
        Claim { summary: all.summary.meet(proved), successes }
    }
}

impl Basis {
    /// `may_wake` tells whether any call of the predicate may have variables that carry goals.
    fn new(row: &Row, may_wake: bool, facts: &Facts, reader: &Reader) -> Basis {
        let is_whole = |node: &&NodeId| {
            matches!(facts.procedure(**node).origin, Origin::Predicate(_, None))
                && facts.call_id(**node) == row.call
                && reader.delays.context(**node, may_wake) == reader.delays.widest(**node)
        };
        let whole = row.nodes.iter().find(is_whole);
        let summaries = row.nodes.iter().map(|node| reader.summary(*node));
        let all = summaries.fold(Summary::NONE, Summary::join);
        let summary = whole.map_or(all, |node| reader.summary(*node));
        let claim = Claim { summary, successes: row.successes.clone() };
        Basis { call: row.call, claim, is_whole: whole.is_some() }
    }
}

/// Whether some call is within both of two patterns.
fn may_overlap(transfer: &mut Transfer<Types>, left: PatternId, right: PatternId) -> bool {
    let (types, patterns) = transfer.parts();
    let (left, right) = (&patterns[left.index()], &patterns[right.index()]);
    left.types().iter().zip(right.types()).enumerate().all(|(at, (a, b))| {
        match left.is_free(at) || right.is_free(at) {
            true => (*a, *b) == (Ty::ANY, Ty::ANY),
            false => types.values().meet(*a, *b).is_some(),
        }
    })
}
