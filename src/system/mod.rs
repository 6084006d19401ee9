//! What Prolog systems provide, as data: which predicates exist, and what they do.

mod builtin;
mod meta;

pub use builtin::{Argument, Builtin, Condition, Determinism, Flow, Kind, Mode, Role};
pub use meta::MetaArgument;
