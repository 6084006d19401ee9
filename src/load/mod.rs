//! Files, directives, modules and grammar rules. Knows nothing of domains.

mod project;

pub use project::*;
