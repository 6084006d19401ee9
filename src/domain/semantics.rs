//! What the solvers see of a domain.

use std::collections::BTreeSet;

use super::Description;
use crate::id::id;
use crate::keyed;
use crate::program::{ClauseId, Expr, Point, ProcedureId};

id! {
    /// An interned pattern.
    PatternId
}

impl PatternId {
    /// The pattern of no terms. It is also the one variant of a procedure whose calls are not told
    /// apart.
    pub const EMPTY: PatternId = PatternId(0);
}

/// The settings that decide which fixpoint is meant.
#[derive(Clone, Copy, Debug, Default)]
pub struct Policy {
    /// All calls of a procedure are one variant.
    pub is_monovariant: bool,
    /// Patterns are kept as sets instead of being joined (Debray, definition 4.1).
    pub keeps_sets: bool,
    /// Every procedure has one call, with any arguments.
    pub is_goal_independent: bool,
}

/// A call in the abstract.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    /// Calls of one procedure with the same variant have the same answers.
    pub variant: PatternId,
    pub pattern: PatternId,
}

/// The patterns at one place: just one, unless they are kept as a set.
pub type Held = keyed::Held<PatternId>;

/// A budget that has run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Widening {
    PatternSize,
    Variants,
    SetSize,
}

/// All that a solver needs to know of a domain. `None` means that no run gets there.
pub trait Semantics {
    /// The state at the start of a clause.
    fn enter(&mut self, clause: ClauseId, call: PatternId) -> Option<PatternId>;

    /// The state after a goal that needs no answer, or the success pattern if it is an exit.
    fn step(&mut self, point: Point, state: PatternId) -> Option<PatternId>;

    /// The call that a goal makes.
    fn call(&mut self, point: Point, state: PatternId) -> Option<Call>;

    /// The state after a call, given one of its answers.
    fn resume(&mut self, point: Point, state: PatternId, answer: PatternId) -> Option<PatternId>;

    /// The pattern of the terms that a goal stores or marks.
    fn observe(&mut self, point: Point, state: PatternId) -> Option<PatternId>;

    /// Adds a pattern to those that some place of a procedure holds. Returns the pattern that is
    /// new there, if any.
    fn grow(
        &mut self,
        procedure: ProcedureId,
        held: &mut Held,
        new: PatternId,
    ) -> Option<PatternId>;

    fn join(&mut self, left: PatternId, right: PatternId) -> PatternId;

    /// The pattern of any arguments.
    fn top(&mut self, arity: usize) -> PatternId;

    /// The pattern of terms over the variables of a pattern and new ones, `width` in all.
    fn project(&mut self, pattern: PatternId, width: usize, terms: &[Expr]) -> Option<PatternId>;

    /// The same, once `known` has been found to hold of some other terms.
    fn restrict(
        &mut self,
        pattern: PatternId,
        width: usize,
        known: (&[Expr], PatternId),
        terms: &[Expr],
    ) -> Option<PatternId>;

    fn is_within(&mut self, lower: PatternId, upper: PatternId) -> bool {
        self.join(lower, upper) == upper
    }

    /// A quick test, which fails only if no terms are within both patterns.
    fn may_overlap(&mut self, left: PatternId, right: PatternId, arity: usize) -> bool;

    /// Does work that has a budget of variants to itself.
    fn on_the_side(&mut self, work: &mut dyn FnMut(&mut dyn Semantics));

    /// Makes ready for another solver. Patterns keep their ids.
    fn restart(&mut self, policy: Policy);

    fn describe(&mut self, pattern: PatternId, names: &[String]) -> Description;

    fn is_closed_under_substitution(&self) -> bool;

    fn is_condensing(&self) -> bool;

    /// The procedures in which a budget ran out.
    fn widened(&self) -> &BTreeSet<(ProcedureId, Widening)>;
}
