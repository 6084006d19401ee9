//! Abstract domains behind one small trait. Knows nothing of solvers or magic.
//!
//! A [`Domain`] says what unification and a returning call do to its descriptions. [`Transfer`]
//! builds the meaning of every goal from that, and offers it to the solvers as [`Semantics`], over
//! interned patterns.

mod depth;
mod effect;
mod ground;
mod inst;
#[cfg(test)]
mod laws;
mod meaning;
mod operation;
mod pos;
mod semantics;
mod set;
mod sharing;
mod transfer;
pub mod types;
mod values;

use std::hash::Hash;

pub use semantics::{Held, PatternId, Policy, Semantics, Widening};
pub use transfer::{Patterns, Transfer};
pub use values::Values;

use crate::program::{Expr, Point, Program, Var};

/// What is inferred of each call and success.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum DomainKind {
    /// Groundness and its dependencies, as positive Boolean functions.
    #[default]
    Pos,
    /// Each argument is ground or anything.
    Ground,
    /// Integers, lists, ground and non-variable terms.
    Inst,
    /// Terms cut at a depth.
    Depth,
    /// Which arguments may have variables in common.
    Sharing,
    /// Sharing with freeness and linearity.
    Shfr,
    /// Recursive types with freeness and aliasing.
    Types,
}

/// Where the `depth` domain cuts terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// At this depth, everywhere.
    Fixed(usize),
    /// Only in recursion, at the depth of the terms that the program starts it with.
    Auto,
}

impl Default for Depth {
    fn default() -> Depth {
        Depth::Fixed(2)
    }
}

/// The meaning of a program's goals in a domain.
pub fn semantics<'p>(
    kind: DomainKind,
    depth: Depth,
    program: &'p Program,
    policy: Policy,
) -> Box<dyn Semantics + 'p> {
    match kind {
        DomainKind::Pos => Box::new(Transfer::new(pos::Pos::default(), program, policy)),
        DomainKind::Ground => Box::new(Transfer::new(ground::Ground::default(), program, policy)),
        DomainKind::Inst => Box::new(Transfer::new(inst::Inst::default(), program, policy)),
        DomainKind::Depth => {
            Box::new(Transfer::new(depth::Terms::new(depth, program), program, policy))
        }
        DomainKind::Sharing => {
            Box::new(Transfer::new(sharing::SetSharing::<false>::default(), program, policy))
        }
        DomainKind::Shfr => {
            Box::new(Transfer::new(sharing::SetSharing::<true>::default(), program, policy))
        }
        DomainKind::Types => Box::new(Transfer::new(types::Types::new(program), program, policy)),
    }
}

/// Descriptions of tuples of terms.
///
/// A `Pattern` is canonical: two are equal exactly when they describe the same tuples. It is
/// opened into a `State` over numbered variables, worked on, and closed into a pattern again. An
/// operation that returns `false` has found that no run gets past it; there is no pattern for that.
///
/// Every operation must be monotone, and the patterns of one length must have no infinite
/// ascending chain. All solvers then reach the same least fixpoint.
pub trait Domain {
    /// The default describes the empty tuple.
    type Pattern: Clone + Default + Eq + Hash;
    type State;
    /// What can be said of one term on its own, and so of a copy of it.
    type Values: Values;

    /// Whether what holds of a term holds of all its instances (Debray, definition 3.4). Such a
    /// domain can ignore aliasing, and the order in which goals run.
    const IS_CLOSED_UNDER_SUBSTITUTION: bool;

    /// Whether the success of a general call, taken together with a special one, says all that
    /// analysing the special one would.
    const IS_CONDENSING: bool = false;

    /// The goals of a program, times the call patterns that one of its procedures may have. A
    /// domain with very many patterns sets it, so that large programs get fewer.
    const VARIANT_GOALS: usize = usize::MAX;

    fn values(&mut self) -> &mut Self::Values;

    /// A state over `width` variables. Those from `start` on are as `pattern` says, as far as it
    /// goes; all others are new.
    fn open(&mut self, pattern: &Self::Pattern, start: usize, width: usize) -> Self::State;

    /// The pattern of some terms over the variables of a state.
    fn close(&mut self, state: Self::State, terms: &[Expr]) -> Option<Self::Pattern>;

    /// The least upper bound.
    fn join(&mut self, left: &Self::Pattern, right: &Self::Pattern) -> Self::Pattern;

    /// Unifies two terms, of which one is a variable or opaque. There is no occurs check.
    fn unify(&mut self, state: &mut Self::State, left: &Expr, right: &Expr) -> bool;

    /// A call with these arguments has returned, and they are now as `answer` says.
    fn combine(&mut self, state: &mut Self::State, args: &[Expr], answer: &Self::Pattern) -> bool;

    /// A term is now within `value`. If that is ground, the term may have been bound to get there.
    fn narrow(&mut self, state: &mut Self::State, term: &Expr, value: Value<Self>) -> bool;

    /// What a pattern says of one of its terms.
    fn value(&mut self, pattern: &Self::Pattern, index: usize) -> Value<Self>;

    /// A pattern for people, with a name for each of its terms.
    fn describe(&mut self, pattern: &Self::Pattern, names: &[String]) -> Description;

    /// The variables of some terms may have been bound and aliased in any way.
    fn blur(&mut self, _state: &mut Self::State, _terms: &[Expr]) {}

    /// Whether a variable is certainly unbound.
    fn is_free(&self, _state: &Self::State, _var: Var) -> bool {
        false
    }

    /// A test has shown a variable to be unbound.
    fn assume_free(&mut self, _state: &mut Self::State, _var: Var) {}

    /// A coarser pattern for the goal at a point to call, store or exit with, if it needs one.
    fn bound(&mut self, _point: Point, _pattern: &Self::Pattern) -> Option<Self::Pattern> {
        None
    }

    /// A much coarser pattern, for a procedure whose calls go on growing past its budget.
    fn coarsen(&mut self, _pattern: &Self::Pattern) -> Option<Self::Pattern> {
        None
    }

    /// Whether a budget has coarsened a result since this was last asked.
    fn take_widened(&mut self) -> bool {
        false
    }
}

/// What a domain can say of one term.
pub type Value<D> = <<D as Domain>::Values as Values>::Value;

/// How instantiated a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mode {
    /// It has no variables.
    Ground,
    /// It is an unbound variable.
    Free,
    /// It is not a variable.
    Nonvar,
    /// Nothing is known.
    Any,
}

impl Mode {
    /// The word that JSON and facts have for it.
    pub fn as_str(self) -> &'static str {
        match self {
            Mode::Ground => "ground",
            Mode::Free => "free",
            Mode::Nonvar => "nonvar",
            Mode::Any => "any",
        }
    }
}

/// What is known of the arguments of a call or a success. Arguments are counted from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[non_exhaustive]
pub struct Description {
    /// All of it, for people.
    pub text: String,
    /// The mode of each argument.
    pub args: Vec<Mode>,
    /// The type of each argument, in the domains that have types.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub types: Option<Vec<String>>,
    /// The sets of arguments in which one variable can occur.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sharing: Option<Vec<Vec<usize>>>,
    /// Sets of arguments of which any subset may share, besides `sharing`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cliques: Vec<Vec<usize>>,
    /// The only pairs of arguments that may have a variable in common.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aliases: Option<Vec<[usize; 2]>>,
    /// The arguments in which no variable occurs twice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub linear: Option<Vec<usize>>,
}

impl Description {
    /// The text, with each term's name where the text itself has none.
    pub(crate) fn text_with_names(&self, names: &[String]) -> String {
        let parts: Vec<&str> = match &self.types {
            Some(types) => types.iter().map(String::as_str).collect(),
            None => self.args.iter().map(|mode| mode.as_str()).collect(),
        };
        let Some(rest) = self.text.strip_prefix(&tuple(&parts)).filter(|_| !parts.is_empty())
        else {
            return self.text.clone();
        };
        let named: Vec<String> =
            names.iter().zip(parts).map(|(name, part)| format!("{name}: {part}")).collect();
        format!("{}{rest}", tuple(&named))
    }
}

/// `(a, b, c)`, or `true` for nothing.
fn tuple<S: AsRef<str>>(parts: &[S]) -> String {
    if parts.is_empty() {
        return "true".to_owned();
    }
    format!("({})", parts.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(", "))
}
