//! What to infer, and how.

use clap::ValueEnum;

use crate::domain::{Depth, DomainKind};
use crate::fixpoint::{Limits, Policy};
use crate::program::{CompileOptions, Marks, Roots};

/// The settings of an analysis. Start from the default, and set what you need.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Where runs start, such as `top/0` or `qsort(ground,var)`. With none, the program's
    /// declarations, exports and directives decide.
    pub entries: Vec<String>,
    /// What is inferred.
    pub domain: DomainKind,
    /// Which solver infers it.
    pub engine: Engine,
    /// Whether the calls of a predicate are told apart.
    pub variants: Variants,
    /// Whether the successes of a call are told apart.
    pub successes: Successes,
    /// In which order the goals of a clause may run.
    pub order: Order,
    /// Where the `depth` domain cuts terms.
    pub depth: Depth,
    /// Infer one success pattern for each predicate, whatever the call.
    pub goal_independent: bool,
    /// Also infer the state before each goal.
    pub points: bool,
    /// Also list which call pattern calls which.
    pub calls: bool,
    /// Pass arguments to a callee by position only, without the shape of the goal.
    pub no_specialize: bool,
    pub(crate) limits: Limits,
}

/// A solver. With the same other options, all give the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// The magic rewrite, evaluated semi-naively.
    #[default]
    Magic,
    /// Muthukumar and Hermenegildo's memoing solver.
    TopDown,
    /// Jørgensen's chaotic iteration.
    Chaotic,
    /// The magic rewrite, evaluated naively. Slow.
    Reference,
}

/// Whether the calls of a predicate are told apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Variants {
    /// Each call pattern has its own success.
    #[default]
    Multi,
    /// Each predicate has one call pattern.
    Mono,
}

/// Whether the successes of a call are told apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Successes {
    /// One pattern covers them all.
    #[default]
    Join,
    /// They are kept as a set.
    Set,
}

/// In which order the goals of a clause may run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Order {
    /// As in Prolog.
    #[default]
    LeftToRight,
    /// In parallel, or delayed.
    Any,
}

impl Options {
    pub(crate) fn policy(&self) -> Policy {
        Policy {
            is_monovariant: self.variants == Variants::Mono,
            keeps_sets: self.successes == Successes::Set,
            is_goal_independent: self.goal_independent,
        }
    }

    pub(crate) fn compile_options(&self) -> CompileOptions {
        CompileOptions {
            takes_any_query: false,
            entries: self.entries.clone(),
            trusts_modes: false,
            probes: Vec::new(),
            roots: if self.goal_independent { Roots::All } else { Roots::Entries },
            marks: if self.points { Marks::Everywhere } else { Marks::Nowhere },
            any_order: self.order == Order::Any,
            is_literal: self.no_specialize,
            prefers_descriptions: false,
            finds_guards: self.domain == DomainKind::Types,
        }
    }
}
