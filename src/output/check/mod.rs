//! What `check` finds, and its rules.

pub mod findings;
pub mod rules;
pub mod sarif;
