//! Text to terms with spans, and back. Knows nothing of files or modules.

mod atom;
mod dialect;
mod term;

pub use atom::Atom;
pub use dialect::Dialect;
pub use term::{Constant, Node, SourceId, Span, Term, VarId};
