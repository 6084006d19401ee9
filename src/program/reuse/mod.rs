//! Taking over the normalised procedures of an earlier version of the project.
//!
//! A [`Unit`] is made from its own clauses and from the answers to its [`Lookup`]s. If both are as
//! they were, it is moved to the numbers and places of the new project, and not made again.

mod relocation;
mod snapshot;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use relocation::Relocation;
use rustc_hash::FxHashMap;
use snapshot::Snapshot;

use super::compile::unit::{Request, Unit};
use super::normalize::Setting;
use crate::load::{Key, ModuleId, PredicateId, Target};
use crate::syntax::Atom;
use crate::system::Kind;
use crate::threads::InBatches;

/// What normalising has asked of the project, with the answer.
#[derive(Clone)]
pub(super) enum Lookup {
    /// What a name means in a module, or behind the qualifier of one that is not loaded.
    Name {
        from: ModuleId,
        qualifier: Option<Atom>,
        key: Key,
        target: Target,
    },
    Module {
        from: ModuleId,
        name: Atom,
        found: Option<ModuleId>,
    },
    Namesakes {
        from: ModuleId,
        name: Atom,
        found: Vec<PredicateId>,
    },
    Setting {
        module: ModuleId,
        name: Atom,
        kind: Option<Kind>,
    },
    /// The structure of a predicate's heads.
    Heads(PredicateId),
}

/// The lookups for one unit so far. The default notes none.
#[derive(Default)]
pub(super) struct Lookups(Option<RefCell<Vec<Lookup>>>);

/// The units of one program, kept for the next.
#[derive(Default)]
pub struct Normalised {
    snapshot: Snapshot,
    units: Vec<(Request, Unit)>,
    /// How many of them were not taken over.
    #[cfg(test)]
    made: usize,
}

/// Gives units: those taken over where they hold, or else new ones.
#[derive(Default)]
pub(super) struct Reuse(Option<Keeping>);

struct Keeping {
    snapshot: Snapshot,
    carried: FxHashMap<Request, Unit>,
    /// All that have been asked for, each with its unit unless that is carried.
    used: Mutex<Vec<(Request, Option<Unit>)>>,
}

impl Lookups {
    pub fn new(are_noted: bool) -> Lookups {
        Lookups(are_noted.then(RefCell::default))
    }

    pub fn note(&self, lookup: impl FnOnce() -> Lookup) {
        if let Some(noted) = &self.0 {
            noted.borrow_mut().push(lookup());
        }
    }

    pub fn into_vec(self) -> Vec<Lookup> {
        self.0.map_or(Vec::new(), RefCell::into_inner)
    }
}

impl Reuse {
    pub fn new(setting: &Setting, earlier: Normalised) -> Reuse {
        let snapshot = Snapshot::of(setting);
        let relocation = Relocation::new(&earlier.snapshot, &snapshot, setting);
        let carried = (earlier.units.into_par_iter().in_batches(64))
            .filter_map(|(request, unit)| relocation.carry(request, unit))
            .collect();
        Reuse(Some(Keeping { snapshot, carried, used: Mutex::default() }))
    }

    /// The unit for a request, which may call any version.
    pub fn unit(&self, setting: &Setting, request: &Request) -> Unit {
        let (Some(keeping), Request::Clauses(..)) = (&self.0, request) else {
            return Unit::new(setting, request, &[]);
        };
        let carried = keeping.carried.get(request);
        let made = carried.is_none().then(|| Unit::new(setting, request, &[]));
        let unit = carried.or(made.as_ref()).map(Unit::without_lookups).unwrap_or_default();
        keeping.used.lock().unwrap_or_else(PoisonError::into_inner).push((request.clone(), made));
        unit
    }

    /// What the next program may take over.
    pub fn finish(self) -> Normalised {
        let Some(Keeping { snapshot, mut carried, used }) = self.0 else {
            return Normalised::default();
        };
        let used = used.into_inner().unwrap_or_else(PoisonError::into_inner);
        Normalised {
            snapshot,
            #[cfg(test)]
            made: used.iter().filter(|(_, made)| made.is_some()).count(),
            units: (used.into_iter())
                .filter_map(|(request, made)| {
                    let unit = made.or_else(|| carried.remove(&request))?;
                    Some((request, unit))
                })
                .collect(),
        }
    }
}
