//! What Prolog systems provide, as data: which predicates exist, and what they do.

mod builtin;
mod meta;
mod model;
mod table;

pub use builtin::{Argument, Builtin, Condition, Determinism, Flow, Kind, Mode, Role};
pub use meta::MetaArgument;
pub use model::model;
pub use table::builtin;
