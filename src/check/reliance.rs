//! What the callers of each predicate make of its failures and its errors.

use std::collections::HashSet;

use crepe::crepe;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::checker::Evidence;
use super::references::Caller;
use super::standing::Standing;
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
    struct Awaits(Caller, Standing, PredicateId);

    @output
    struct Exposed(Caller);
    @output
    struct Relied(Caller);

    Exposed(start) <- Start(start);
    Exposed(Some(callee)) <- Exposed(caller), Calls(caller, callee);
    // A handler far above does not show that an error in working code is meant.
    Exposed(Some(callee)) <- MaySucceed(caller), Calls(caller, callee);

    Relied(start) <- Start(start);
    Relied(Some(callee)) <- Relied(caller), Awaits(caller, _, callee);
    Relied(Some(callee)) <- Awaits(_, Standing::Committed, callee);
}

/// The predicates whose errors are not all caught, and those whose failure is not provided for.
#[derive(Default)]
pub struct Reliance {
    exposed: HashSet<Exposed, FxBuildHasher>,
    relied: HashSet<Relied, FxBuildHasher>,
}

impl Reliance {
    pub fn of(evidence: &Evidence) -> Reliance {
        let mut rules = Crepe::new();
        for (caller, text) in evidence.references.texts() {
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
            .filter(|(step, own)| own.standing != Standing::Tolerated && !evidence.is_probe(*step));
        let awaits = awaited.filter_map(|(step, own)| {
            Some(Awaits(own.owner, own.standing, evidence.predicate(evidence.callee(*step)?)?))
        });
        rules.extend(awaits.collect::<Vec<_>>());
        let (exposed, relied) = rules.run_with_hasher();
        Reliance { exposed, relied }
    }

    pub fn is_exposed(&self, id: PredicateId) -> bool {
        self.exposed.contains(&Exposed(Some(id)))
    }

    pub fn is_relied_on(&self, id: PredicateId) -> bool {
        self.relied.contains(&Relied(Some(id)))
    }
}
