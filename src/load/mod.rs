//! Files, directives, modules and grammar rules. Knows nothing of domains.
//!
//! A [`Workspace`] is a set of [`texts`] and the inputs among them. Each stage takes what the one
//! before gives:
//!
//! 1. [`scan`] reads files in parallel, each knowing only its own operators.
//! 2. [`consult`] goes through their terms in the order in which a Prolog system would load them,
//!    reads again the few that depend on operators from elsewhere, and builds a [`draft`].
//! 3. [`link`] looks at the goals, to find what they load, create or leave ambiguous.
//! 4. [`settle`] decides what was left open, and gives the [`project`].

mod consult;
mod draft;
mod error;
mod link;
mod modes;
mod project;
mod scan;
mod settle;
mod terms;
#[cfg(test)]
mod tests;
mod texts;
mod workspace;

use std::path::PathBuf;

pub use draft::{declared, indicated};
pub use error::LoadError;
pub use modes::{ArgumentMode, DeclaredArgument, DeclaredMode, ModeSource};
pub use project::*;
pub use scan::{KeptScans, Operator};
pub use terms::{
    Key, conjuncts, directive_goal, grammar_body, is_ground, is_nil, list, members, quoted,
    text_of, unqualified,
};
pub use texts::{EXTENSIONS, Input, rewrite};
use workspace::InputFile;
pub use workspace::{Focus, Workspace};

use crate::syntax::Dialect;

/// How to find and read files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The Prolog that the files are written in.
    pub dialect: Dialect,
    /// Folders in which `library(...)` sources are looked for, ahead of the built-in index.
    pub libraries: Vec<PathBuf>,
    /// Patterns, as in `.gitignore`, for what to leave out of a folder. A file that is loaded all
    /// the same counts as a library.
    pub exclude: Vec<String>,
    /// The folder that the patterns start from, if not from each input folder.
    pub root: Option<PathBuf>,
    /// Whether each analysis keeps what it has found, so that the next, after a text is replaced,
    /// works out only what the change can affect. This costs memory.
    pub incremental: bool,
    /// Goals as they are typed at the prompt, such as `size([a,b], N)`. They are entries, and take
    /// the place of those that the program or its settings would give.
    pub queries: Vec<String>,
    /// Enter each export as its PlDoc lines say, instead of with any arguments.
    pub trust_modes: bool,
    /// The operators that a host program declares before it loads the files: `op(700, xfx, <-)`.
    pub operators: Vec<String>,
    pub(crate) entries: DefaultEntries,
}

/// Loads the inputs and everything that they load, and runs none of it.
pub fn load(inputs: &[Input], options: &LoadOptions) -> Result<Project, LoadError> {
    Workspace::new(inputs, options)?.load()
}
