//! Which fixpoint is meant, and its shape. Knows nothing of how it is found.
//!
//! A [`Problem`] and a [`Plan`] give one monotone system of equations, whose steps [`Semantics`]
//! takes. Every solver finds its least solution, as a [`Row`] for each [`Variant`].

mod plan;
mod row;
mod semantics;

#[cfg(test)]
pub use plan::Allowance;
pub use plan::{Excess, Level, Limits, Plan, Policy, Recursion};
pub use row::{Place, Row, Rows, Variant};
pub use semantics::Semantics;

use crate::domain::{Interpreter, Operations};
use crate::program::{Components, Program};
use crate::threads;

/// A program in a domain.
pub struct Problem<'a> {
    pub program: &'a Program,
    pub interpreter: &'a Interpreter,
    pub components: Components,
    pub operations: Operations<'a>,
    pub limits: Limits,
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
    /// How often it solved a component for a call, in the engine that works so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<u64>,
}

impl<'a> Problem<'a> {
    pub fn new(
        program: &'a Program,
        interpreter: &'a Interpreter,
        keeps_sets: bool,
        limits: Limits,
    ) -> Problem<'a> {
        let (components, mut operations) = threads::join_if(
            program.is_large(),
            || Components::of(program),
            || Operations::new(program, interpreter, keeps_sets),
        );
        operations.are_memoised = limits.memoises;
        Problem { program, interpreter, components, operations, limits }
    }
}
