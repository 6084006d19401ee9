//! What every solver computes: the patterns held at each place of each variant.

use std::sync::Arc;

use super::Semantics;
use crate::domain::{Held, PatternId};
use crate::keyed::Keyed;
use crate::program::{Point, ProcedureId};

/// Calls of one procedure with the same variant have the same answers.
///
/// The default is the one variant of a procedure whose calls are not told apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variant {
    /// The call pattern; under [`super::Recursion::Joined`], that of the call from outside.
    pub pattern: PatternId,
    /// Zero for the calls of exactly that pattern. Otherwise it tells which member of the component
    /// was called from outside, and whether this is still the first level of that call.
    origin: u32,
}

/// Where patterns collect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The calls to a procedure.
    Call(ProcedureId),
    /// Its successes.
    Answer(ProcedureId),
    /// The states before a goal.
    State(Point),
}

/// The patterns of one variant: its calls, its answers, and then the states at each of its points.
#[derive(Default)]
pub struct Row {
    /// [`PatternId::NONE`] for a place that has none, or several.
    cells: Box<[PatternId]>,
    /// The places that have several, by column.
    sets: Box<[(u32, Box<[PatternId]>)]>,
    /// The variant that each goal calls, by the column of its state.
    calls: Box<[(u32, Variant)]>,
}

/// The row of each variant that a solver has met. Some were called only by states on its way.
pub type Rows<'a> = dyn Fn(&mut Semantics, ProcedureId, Variant) -> Arc<Row> + Sync + 'a;

impl Variant {
    pub fn of(pattern: PatternId) -> Variant {
        Variant { pattern, origin: 0 }
    }

    /// Whether it collects calls of several patterns.
    pub fn is_joined(self) -> bool {
        self.origin != 0
    }

    /// The variant that this one calls under [`super::Recursion::Joined`], given its own position
    /// in the component. A control construct stays at the level of its clause.
    pub(super) fn joined_callee(self, member: u32, is_helper: bool) -> Variant {
        let origin = if self.is_joined() { self.origin } else { 2 * (member + 1) };
        Variant { origin: origin | u32::from(!is_helper), ..self }
    }
}

impl Row {
    pub const CALL: u32 = 0;
    pub const ANSWER: u32 = 1;
    /// The column of the first point.
    pub const STATES: u32 = 2;

    /// `first` is the point whose states follow the answers.
    pub fn new(semantics: &mut Semantics, variant: Variant, first: Point, cells: &[Held]) -> Row {
        let (mut sets, mut calls) = (Vec::new(), Vec::new());
        for (held, column) in cells.iter().zip(0..).filter(|(held, _)| !held.is_empty()) {
            sets.extend((held.len() > 1).then(|| (column, held[..].into())));
            let Some(offset) = u32::checked_sub(column, Row::STATES) else { continue };
            let demands = held
                .iter()
                .filter_map(|state| semantics.call(Point(first.0 + offset), variant, *state));
            calls.extend(demands.map(|demand| (column, demand.variant)));
        }
        let only = |held: &Held| if let [only] = held[..] { only } else { PatternId::NONE };
        Row { cells: cells.iter().map(only).collect(), sets: sets.into(), calls: calls.into() }
    }

    /// The row of a variant among those of a solver that keeps all in one store.
    pub fn among(
        facts: &Keyed<(ProcedureId, Variant), PatternId>,
        semantics: &mut Semantics,
        procedure: ProcedureId,
        variant: Variant,
    ) -> Row {
        let first = semantics.program().first_point(procedure);
        let row = facts.find((procedure, variant));
        row.map_or_else(Row::default, |row| Row::new(semantics, variant, first, facts.cells(row)))
    }

    /// The row of a store, which has nothing but answers.
    pub fn of_store(facts: &[PatternId]) -> Row {
        let only = if let [only] = facts { *only } else { PatternId::NONE };
        let sets = (facts.len() > 1).then(|| (Row::ANSWER, facts.into()));
        Row {
            cells: [PatternId::NONE, only].into(),
            sets: sets.into_iter().collect(),
            calls: [].into(),
        }
    }

    /// The row of the query, from those of its parts.
    pub fn of_query<'r>(parts: impl Iterator<Item = &'r Row>) -> Row {
        let (mut cells, mut sets, mut calls) = (vec![PatternId::NONE; 2], Vec::new(), Vec::new());
        for part in parts {
            let shift = cells.len() as u32 - Row::STATES;
            cells.extend(&part.cells[Row::STATES as usize..]);
            sets.extend(part.sets.iter().map(|(column, set)| (column + shift, set.clone())));
            calls.extend(part.calls.iter().map(|(column, variant)| (column + shift, *variant)));
        }
        Row { cells: cells.into(), sets: sets.into(), calls: calls.into() }
    }

    #[inline]
    pub fn at(&self, column: u32) -> &[PatternId] {
        match self.cells.get(column as usize) {
            Some(only) if *only != PatternId::NONE => std::slice::from_ref(only),
            _ => self
                .sets
                .binary_search_by_key(&column, |set| set.0)
                .map_or(&[], |at| &self.sets[at].1),
        }
    }

    /// The places that hold several patterns.
    pub fn sets(&self) -> impl Iterator<Item = &[PatternId]> {
        self.sets.iter().map(|(_, set)| &set[..])
    }

    /// Each goal that makes a call, with the variant. `first` is the first point of the procedure.
    pub fn calls(&self, first: Point) -> impl Iterator<Item = (Point, Variant)> {
        self.calls
            .iter()
            .map(move |&(column, variant)| (Point(first.0 + column - Row::STATES), variant))
    }
}
