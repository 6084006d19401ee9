//! Files, directives, modules and grammar rules. Knows nothing of domains.
//!
//! Loading has three stages:
//!
//! 1. [`scan`] reads files in parallel, each knowing only its own operators.
//! 2. [`loader`] goes through their terms one by one, in the order in which a Prolog system would
//!    load them, and reads again the few that depend on operators from elsewhere.
//! 3. [`link`] looks at the goals, to find what they load, create or leave ambiguous.

mod ambiguity;
mod asserted;
mod autoload;
mod clause;
mod condition;
mod declare;
mod decode;
mod dicts;
mod directive;
mod error;
mod expansion;
mod generated;
mod goals;
mod grammar;
mod hooks;
mod imports;
mod inputs;
mod link;
mod loader;
mod lookup;
mod modes;
mod modules;
mod notation;
mod outline;
mod plunit;
mod position;
mod project;
mod requests;
mod reread;
mod resolve;
mod roots;
mod scan;
mod search;
mod search_facts;
mod terms;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

pub use error::LoadError;
pub use goals::{Call, Visit};
pub use grammar::grammar_body;
pub use inputs::{Input, prolog_files};
use loader::Loader;
pub use modes::{ArgumentMode, DeclaredArgument, DeclaredMode, ModeSource};
pub use outline::Outline;
pub use project::*;
pub use terms::{Key, unqualified};

use crate::syntax::{Dialect, ReadTerm};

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
    pub(crate) entries: DefaultEntries,
}

/// Loads the inputs and everything that they load, and runs none of it.
pub fn load(inputs: &[Input], options: &LoadOptions) -> Result<Project, LoadError> {
    let mut loader = Loader::new(options);
    loader.load_inputs(inputs)?;
    Ok(loader.finish())
}

/// Like [`load`], and also gives every term of the inputs as it was read, in order.
pub fn read_terms(
    inputs: &[Input],
    options: &LoadOptions,
) -> Result<(Project, Vec<ReadTerm>), LoadError> {
    let mut loader = Loader::new(options);
    let transcript = loader.transcribe_inputs(inputs)?;
    Ok((loader.finish(), transcript))
}
