//! What every solver computes: the patterns held at each place of each variant.

use crate::domain::{Held, PatternId};
use crate::keyed::Keyed;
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
pub struct Solution {
    /// By the number of each place, and by variant.
    pub patterns: Keyed<PatternId>,
    pub places: Places,
    pub work: Work,
}

/// Numbers the places of a program from 0: its points, then two for each procedure.
#[derive(Clone, Copy)]
pub struct Places {
    points: usize,
    procedures: usize,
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

impl Places {
    pub fn of(program: &Program) -> Places {
        Places { points: program.goals.len(), procedures: program.procedures.len() }
    }

    pub fn count(self) -> usize {
        self.points + 2 * self.procedures
    }

    pub fn number(self, place: Place) -> usize {
        match place {
            Place::State(point) => point.index(),
            Place::Call(procedure) => self.points + 2 * procedure.index(),
            Place::Answer(procedure) => self.points + 2 * procedure.index() + 1,
        }
    }

    /// The procedure of each place, in order.
    pub fn owners(program: &Program) -> Vec<ProcedureId> {
        let points =
            program.clauses.iter().flat_map(|clause| clause.points().map(|_| clause.procedure));
        points.chain(program.procedure_ids().flat_map(|procedure| [procedure; 2])).collect()
    }
}

impl Solution {
    pub fn empty(program: &Program) -> Solution {
        let places = Places::of(program);
        Solution { patterns: Keyed::new(places.count()), places, work: Work::default() }
    }

    pub fn at(&self, place: Place, variant: PatternId) -> &[PatternId] {
        self.patterns.get(self.places.number(place), variant)
    }

    pub fn at_mut(&mut self, place: Place, variant: PatternId) -> &mut Held {
        self.patterns.entry(self.places.number(place), variant)
    }
}
