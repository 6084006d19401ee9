//! The magic path: hands rewritten rules to the Datalog engine, with the domain as its interpreted
//! functions. Knows nothing of the direct solvers.
//!
//! A fact is a variant and a pattern. Where calls are told apart, the [`Solver`] evaluates the rules
//! of one component for one call at a time, and finds the plan as it goes. Otherwise an answer does
//! not know its call, which is the rewrite as the paper has it, and the [`whole`] program is one
//! evaluation. The reference engine always evaluates the whole.

mod cache;
mod rules;
mod sketch;
mod solver;
mod unit;
pub mod whole;
mod worker;

pub use cache::Cache;
pub use solver::Solver;
