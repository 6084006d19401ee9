//! What every solver computes: the patterns held at each place of each variant.

use rustc_hash::FxHashMap;

use crate::domain::{Held, PatternId};
use crate::program::{Point, ProcedureId, Program};

/// Where patterns collect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    /// The calls to a procedure.
    Call(ProcedureId),
    /// Its successes.
    Answer(ProcedureId),
    /// The states before a goal.
    State(Point),
}

/// A fixpoint. It may hold variants that only states on the way to it had called.
#[derive(Default)]
pub struct Solution {
    pub patterns: FxHashMap<(Place, PatternId), Held>,
    pub work: Work,
}

/// How much a solver had to do.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Work {
    /// How often it asked the domain for the effect of a head or a goal.
    pub steps: u64,
    /// Rounds of joins, in the bottom-up engines; passes over the entries, top-down.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rounds: Option<u64>,
    /// How often it went through a clause, in the engines that do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scans: Option<u64>,
    /// The most scans of any one clause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub most_scans: Option<u64>,
}

impl Place {
    pub fn procedure(self, program: &Program) -> ProcedureId {
        match self {
            Place::Call(procedure) | Place::Answer(procedure) => procedure,
            Place::State(point) => program.clauses[program.goals[point].clause].procedure,
        }
    }
}

impl Solution {
    pub fn at(&self, place: Place, variant: PatternId) -> &[PatternId] {
        self.patterns.get(&(place, variant)).map_or(&[], Held::as_slice)
    }
}
