//! Abstract domains behind one small trait. Knows nothing of solvers or magic.
//!
//! A [`Domain`] says what unification and a returning call do to its descriptions. A [`Transfer`]
//! builds the meaning of every goal from that, over interned patterns, and an [`Interpreter`] has
//! one for each thread.

mod bounds;
mod depth;
mod ground;
mod inst;
#[cfg(test)]
mod laws;
mod pos;
mod range;
mod set;
mod sharing;
mod transfer;
pub mod types;
mod values;

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

pub use range::Range;
pub use transfer::interpreter::{Interpreter, Lease};
pub use transfer::operation::{Operation, Operations};
pub use transfer::{Held, Memoised, Outcome, PatternId, Traits, Transfer};
pub use values::Values;

use crate::program::{Expr, Region, Var};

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

impl DomainKind {
    fn transfer(self, depth: Depth) -> Box<dyn Transfer> {
        match self {
            DomainKind::Pos => Memoised::boxed(pos::Pos::default()),
            DomainKind::Ground => Memoised::boxed(ground::Ground::default()),
            DomainKind::Inst => Memoised::boxed(inst::Inst::default()),
            DomainKind::Depth => Memoised::boxed(depth::Terms::new(depth)),
            DomainKind::Sharing => Memoised::boxed(sharing::SetSharing::<false>::default()),
            DomainKind::Shfr => Memoised::boxed(sharing::SetSharing::<true>::default()),
            DomainKind::Types => Memoised::boxed(types::Types::default()),
        }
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
///
/// Each thread works on a clone. Clones must share whatever a pattern refers to by number.
pub trait Domain: Clone + Send + 'static {
    /// The default describes the empty tuple.
    type Pattern: Clone + Default + Eq + Hash + Send + Sync;
    type State;
    /// What can be said of one term on its own, and so of a copy of it.
    type Values: Values;

    /// Whether what holds of a term holds of all its instances (Debray, definition 3.4). Such a
    /// domain can ignore aliasing, and the order in which goals run.
    const IS_CLOSED_UNDER_SUBSTITUTION: bool;

    /// Whether the success of a general call, taken together with a special one, says all that
    /// analysing the special one would.
    const IS_CONDENSING: bool = false;

    /// Whether [`Domain::outline`] gives anything.
    const HAS_OUTLINES: bool = false;

    /// What it does when a pattern would grow too large.
    const OVERFLOW: Overflow = Overflow::Never;

    fn values(&mut self) -> &mut Self::Values;

    /// A state over `width` variables. The first are as `pattern` says, and the others are new.
    fn open(&mut self, pattern: &Self::Pattern, width: usize) -> Self::State;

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

    /// A hash of a pattern that is the same in every run. A pattern that refers to something by
    /// number must hash the thing.
    fn fingerprint(&self, pattern: &Self::Pattern) -> u64 {
        FxBuildHasher.hash_one(pattern)
    }

    /// What a pattern says of a term over its variables and new ones, `width` in all.
    fn value_of(
        &mut self,
        pattern: &Self::Pattern,
        width: usize,
        term: &Expr,
    ) -> Option<Value<Self>> {
        let state = self.open(pattern, width);
        let pattern = self.close(state, std::slice::from_ref(term))?;
        Some(self.value(&pattern, 0))
    }

    /// The variables of some terms may have been bound and aliased in any way.
    fn blur(&mut self, _state: &mut Self::State, _terms: &[Expr]) {}

    /// Whether a variable is certainly unbound.
    fn is_free(&self, _state: &Self::State, _var: Var) -> bool {
        false
    }

    /// All variables but the free may have been aliased. Nothing has been bound.
    fn entangle(&mut self, _state: &mut Self::State) {}

    /// Whether two terms certainly have no variable in common.
    fn are_apart(&self, _state: &Self::State, _left: &Expr, _right: &Expr) -> bool {
        false
    }

    /// A test has shown a variable to be unbound.
    fn assume_free(&mut self, _state: &mut Self::State, _var: Var) {}

    /// The operations that follow are those of code in this region.
    fn enter_region(&mut self, _region: &Region) {}

    /// The operations that follow are, or are not, the simple ones of [`Overflow::Simplifies`].
    fn set_simple(&mut self, _is_simple: bool) {}

    /// A pattern with its terms cut at a depth, in a domain that has a depth.
    fn cut(&mut self, _pattern: &Self::Pattern, _depth: usize) -> Option<Self::Pattern> {
        None
    }

    /// A much coarser pattern, for the calls or answers of a recursion that has too many. This must be
    /// monotone too, and leave an outline as it is.
    fn outline(&mut self, _pattern: &Self::Pattern, _outline: Outline) -> Option<Self::Pattern> {
        None
    }

    /// What a callee is told of its arguments, if some knowledge is of use only in answers.
    fn as_passed(pattern: Self::Pattern) -> Self::Pattern {
        pattern
    }

    /// A call as the table lists it, if the domain tells calls apart by more than it shows.
    fn as_listed(&mut self, _call: &Self::Pattern) -> Option<Self::Pattern> {
        None
    }

    /// Whether a pattern has overflowed since this was last asked.
    fn take_overflow(&mut self) -> bool {
        false
    }
}

/// How much an outline keeps of each term. The second keeps no more than the first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Outline {
    /// Its class, such as `atom` or `list(integer)`.
    Classes,
    /// How instantiated it is.
    Modes,
}

/// What a domain does when a pattern would grow too large.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overflow {
    /// None does.
    Never,
    /// It goes on with a coarser one, and stays monotone.
    Coarsens,
    /// It gives a sound result that is not monotone. The component is then solved anew with simple
    /// operations, which never overflow.
    Simplifies,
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
    /// In `types`: how the groundness of arguments depends on that of others, as `pos` says it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dependencies: Option<String>,
    /// In `types`: what is known of integer arguments, such as `A2 >= 0` or `A1 in [1,2]`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub integers: Vec<String>,
}

impl Description {
    /// The text, with each term's name where the text itself has none.
    pub(crate) fn text_with_names(&self, names: &[String]) -> String {
        let (parts, rest) = self.split();
        let named: Vec<String> =
            names.iter().zip(parts).map(|(name, part)| format!("{name}: {part}")).collect();
        if named.is_empty() { rest.to_owned() } else { format!("{}{rest}", tuple(&named)) }
    }

    /// The text, with these names in place of `A1`, `A2` and so on.
    pub(crate) fn text_for(&self, names: &[String]) -> String {
        let rest = self.split().1;
        self.text[..self.text.len() - rest.len()].to_owned() + &renamed(rest, names)
    }

    /// What `types` knows beyond the text, with such names.
    pub(crate) fn remarks_for(&self, names: &[String]) -> Vec<String> {
        let dependencies = self.dependencies.iter().map(|formula| format!("ground by {formula}"));
        self.integers.iter().cloned().chain(dependencies).map(|it| renamed(&it, names)).collect()
    }

    /// The parts of the tuple that the text starts with, if it has one, and the rest. Only the rest
    /// has names of arguments, and only the tuple has text of the user's.
    fn split(&self) -> (Vec<&str>, &str) {
        let parts: Vec<&str> = match &self.types {
            Some(types) => types.iter().map(String::as_str).collect(),
            None => self.args.iter().map(|mode| mode.as_str()).collect(),
        };
        match self.text.strip_prefix(&tuple(&parts)).filter(|_| !parts.is_empty()) {
            Some(rest) => (parts, rest),
            None => (Vec::new(), &self.text),
        }
    }
}

/// A text in which each `A1`, `A2` that there is a name for has that name.
fn renamed(text: &str, names: &[String]) -> String {
    let mut pieces = text.split('A');
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |done, piece| {
        let rest = piece.trim_start_matches(|it: char| it.is_ascii_digit());
        let number = piece[..piece.len() - rest.len()].parse::<usize>().ok();
        match number.and_then(|number| names.get(number.checked_sub(1)?)) {
            Some(name) => done + name + rest,
            None => done + "A" + piece,
        }
    })
}

/// `(a, b, c)`, or `true` for nothing.
fn tuple<S: AsRef<str>>(parts: &[S]) -> String {
    if parts.is_empty() {
        return "true".to_owned();
    }
    format!("({})", parts.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(", "))
}
