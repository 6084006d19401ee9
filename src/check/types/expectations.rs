//! What the callers of each predicate make of its failures and its errors.

use std::collections::HashSet;

use crepe::crepe;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::checker::Evidence;
use super::position::OnFailure;
use crate::check::text::Caller;
use crate::load::PredicateId;

crepe! {
    @input
    struct Start(Caller);
    // A call outside any `catch/3` for errors.
    @input
    struct Calls(Caller, PredicateId);
    @input
    struct MaySucceed(Caller);
    @input
    struct Awaits(Caller, OnFailure, PredicateId);

    @output
    struct Uncaught(Caller);
    @output
    struct MustSucceed(Caller);

    Uncaught(start) <- Start(start);
    Uncaught(Some(callee)) <- Uncaught(caller), Calls(caller, callee);
    // A handler far above does not show that an error in working code is meant.
    Uncaught(Some(callee)) <- MaySucceed(caller), Calls(caller, callee);

    MustSucceed(start) <- Start(start);
    MustSucceed(Some(callee)) <- MustSucceed(caller), Awaits(caller, _, callee);
    MustSucceed(Some(callee)) <- Awaits(_, OnFailure::FailsAfterCommit, callee);
}

/// The predicates whose errors are not all caught, and those whose failure is not provided for.
#[derive(Default)]
pub struct Expectations {
    uncaught: HashSet<Uncaught, FxBuildHasher>,
    must_succeed: HashSet<MustSucceed, FxBuildHasher>,
}

impl Expectations {
    pub fn of(evidence: &Evidence) -> Expectations {
        let mut rules = Crepe::new();
        for (caller, text) in evidence.references.all() {
            let uncaught = text.calls.iter().filter(|call| !call.is_caught);
            rules.extend(uncaught.map(|call| Calls(caller, call.callee)));
            let is_start = caller.is_none_or(|id| evidence.references.is_start(id));
            let general = caller.and_then(|id| evidence.general(id));
            rules.extend(is_start.then_some(Start(caller)));
            rules.extend(general.filter(|it| evidence.has_answer(*it)).map(|_| MaySucceed(caller)));
        }
        let awaited = evidence
            .own
            .par_iter()
            .filter(|(step, own)| own.on_failure != OnFailure::GoesOn && !evidence.is_probe(*step));
        let awaits = awaited.filter_map(|(step, own)| {
            Some(Awaits(own.owner, own.on_failure, evidence.predicate(evidence.callee(*step)?)?))
        });
        rules.extend(awaits.collect::<Vec<_>>());
        let (uncaught, must_succeed) = rules.run_with_hasher();
        Expectations { uncaught, must_succeed }
    }

    pub fn lets_errors_out(&self, id: PredicateId) -> bool {
        self.uncaught.contains(&Uncaught(Some(id)))
    }

    pub fn must_succeed(&self, id: PredicateId) -> bool {
        self.must_succeed.contains(&MustSucceed(Some(id)))
    }
}
