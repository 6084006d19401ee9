//! What is declared of modes and determinism, held against the calls.

pub mod breaches;
pub mod membership;
pub mod promises;
