//! Hornscope is a static analyser for Prolog. Without running a program, it infers how each
//! predicate is called and how it succeeds.
//!
//! Load a [`Project`], then ask it for what you need:
//!
//! ```
//! use hornscope::{LoadOptions, Options, Project};
//!
//! let text = "app([], L, L).  app([X|Xs], L, [X|Ys]) :- app(Xs, L, Ys).";
//! let project = Project::from_text("app.pl", text, &LoadOptions::default())?;
//! let analysis = project.analyze(&Options::default())?;
//! let success = analysis.predicates[0].patterns[0].success.as_ref().unwrap();
//! assert_eq!(success.text, "A3 <-> A1 & A2");
//! # Ok::<(), hornscope::Error>(())
//! ```
//!
//! The library returns values and diagnostics; it never prints or exits. `docs/architecture.md`
//! is the map of the code.

#![deny(missing_docs)]

mod analysis;
mod api;
mod bottom_up;
mod check;
mod cli;
mod components;
mod config;
mod datalog;
mod dialect;
mod domain;
mod editor;
mod error;
mod explain;
mod fixpoint;
mod id;
mod infer;
mod interner;
mod keyed;
mod load;
mod magic;
mod output;
mod program;
mod server;
mod syntax;
mod system;
mod threads;
mod top_down;

pub use analysis::{
    Analysis, Call, Comparison, Difference, Engine, Note, Options, Order, Pattern, PointState,
    Precision, Predicate, Side, SideReport, Stats, Successes, Variants, Verdict, Widened,
};
pub use api::Project;
pub use check::{CheckOptions, Checked, Code, Finding, Remark, Severity};
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use dialect::Dialect;
pub use domain::{Depth, Description, DomainKind, Mode};
pub use error::Error;
pub use fixpoint::Work;
pub use infer::{Signature, Signatures};
pub use load::{LoadError, LoadOptions};
pub use program::EntryError;
pub use system::Determinism;
