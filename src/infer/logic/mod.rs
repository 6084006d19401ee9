//! Conditions on the arguments of a call, and the search for an input that meets one. Knows
//! nothing of clauses.
//!
//! The covering test and the test for mutual exclusion are one question here: can this
//! [`Formula`] hold of an input within the types of its [`Terms`]?

mod example;
mod formula;
mod linear;
mod search;
mod terms;

pub use example::example;
pub use formula::{Doubts, Formula, Formulas, Literal};
pub use linear::{Constraint, Quantity, Sum};
pub use search::{Outcome, search};
pub use terms::{Key, Node, Sorts, TermId, Terms};
