//! Non-failure and determinacy, over the patterns of the `types` domain. Knows nothing of printing.
//!
//! The method is that of Bueno, López-García and Hermenegildo, "Multivariant Non-Failure
//! Analysis", run after the types have settled instead of beside them:
//!
//! - [`reading`] turns the clauses of a variant into conditions on its arguments, one for each
//!   thing in a [`behaviour`]: failing, answering, answering twice;
//! - [`logic`] decides whether an input within the call's types meets a condition;
//! - [`fixpoint`] repeats that over the graph of variants until nothing changes.

mod behaviour;
mod delays;
mod facts;
mod fixpoint;
mod logic;
mod reading;
#[cfg(test)]
mod tests;
mod verdicts;

pub use verdicts::{Verdicts, Witness};

use crate::system::Determinism;

/// How many solutions the calls of one pattern have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// The heads and tests of the clauses, together, accept every input of the call's types.
    pub covered: bool,
    /// A call that throws or loops does not count as failing.
    pub determinism: Determinism,
}

impl From<fixpoint::Summary> for Verdict {
    fn from(summary: fixpoint::Summary) -> Verdict {
        Verdict { covered: summary.is_covered, determinism: summary.counts.determinism() }
    }
}
