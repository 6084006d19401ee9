//! The rewritten program, for other systems to run.

pub mod flat;
pub mod magic;
pub mod names;
