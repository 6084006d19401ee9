//! What a built-in needs, does and guarantees, in a form that every domain reads.

use crate::syntax::Constant;

/// A set of terms that is closed under substitution.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Any,
    Nonvar,
    Ground,
    /// Anything that is neither a variable nor a compound, streams and other blobs included.
    Atomic,
    /// An atom, or `[]`.
    Atom,
    Integer,
    Float,
    /// An integer, a float or a rational number.
    Number,
    String,
    Compound,
    /// An atom, `[]`, a blob or a compound.
    Callable,
    /// A ground term that arithmetic can evaluate. As a set it is taken to be `Ground`.
    Evaluable,
    /// A proper, finite list.
    List(Box<Kind>),
}

/// The description of one built-in or library predicate that calls none of its arguments.
#[derive(Debug, PartialEq)]
pub struct Builtin {
    pub name: &'static str,
    pub arguments: Vec<Argument>,
    /// How the variables of some arguments relate to those of others after success.
    pub flows: Vec<Flow>,
    /// How many solutions it has. Every mode whose conditions hold applies; with none, any number.
    pub modes: Vec<Mode>,
    /// No call returns: it throws, halts or fails.
    pub never_succeeds: bool,
    /// It attaches a constraint to the variables of its arguments, or keeps those variables
    /// where a later goal can bind them (`dif/2`, `#=/2`, `put_attr/3`, `b_setval/2`).
    pub delays: bool,
    /// It reads or writes a global variable, a record or a queue, which any module can do.
    pub is_keyed: bool,
    /// It does something that the analysis cannot follow, said in a few words.
    pub unfollowed: Option<&'static str>,
}

/// What a built-in does with one argument.
#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    pub role: Role,
    /// What the argument certainly is after success.
    pub kind: Kind,
}

/// Whether a built-in needs an argument, and whether it may bind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `+`: never bound, and an error is certain if it is unbound or outside its kind. With a
    /// ground kind, no call succeeds while any variable is left in it.
    Input,
    /// `@`: never bound. If it is outside its kind at the call, the call does not succeed.
    Inspected,
    /// `?`: may be bound. Unless a [`Flow`] names it or its kind is ground, it may be bound to
    /// anything of its kind, and aliased with the other such arguments.
    Output,
}

/// A relation between two arguments, counted from 0. A flow accounts for all binding of
/// variables that it causes on either side, whatever their roles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// Both hold exactly the same variables afterwards (`=../2`, `term_variables/2`).
    Same(usize, usize),
    /// `part` is unified with a term made of some of the variables of `whole` (`arg/3`).
    Part { part: usize, whole: usize },
    /// `to` is unified with a list whose elements are all elements of the list `from`. This gives
    /// types only, and goes with a `Same` or a `Part` (`sort/2`).
    Elements { from: usize, to: usize },
    /// `to` is unified with a copy of `from` with new variables (`copy_term/2`).
    Copy { from: usize, to: usize },
}

/// The number of solutions of the calls that meet a condition on each argument.
#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    pub conditions: Vec<Condition>,
    pub determinism: Determinism,
}

/// What an argument must be at the call for a [`Mode`] to apply.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// Unbound, without constraints, and shared with no other argument.
    Free,
    Is(Kind),
}

/// How many solutions a call has. A call that throws or loops does not count as failing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Determinism {
    /// Exactly one.
    Det,
    /// At most one.
    Semidet,
    /// At least one.
    Multi,
    /// Any number.
    Nondet,
    /// None.
    Failure,
}

impl Determinism {
    /// PlDoc's word for it.
    pub fn as_str(self) -> &'static str {
        match self {
            Determinism::Det => "det",
            Determinism::Semidet => "semidet",
            Determinism::Multi => "multi",
            Determinism::Nondet => "nondet",
            Determinism::Failure => "failure",
        }
    }

    /// Whether `other` allows every number of solutions that this does.
    pub fn implies(self, other: Determinism) -> bool {
        use Determinism::{Det, Failure, Multi, Nondet, Semidet};
        self == other
            || matches!((self, other), (_, Nondet) | (Det | Failure, Semidet) | (Det, Multi))
    }
}

impl Flow {
    /// Whether it accounts for the binding of an argument.
    pub fn binds(self, argument: usize) -> bool {
        match self {
            Flow::Same(a, b) | Flow::Part { part: a, whole: b } => argument == a || argument == b,
            Flow::Copy { to, .. } => argument == to,
            Flow::Elements { .. } => false,
        }
    }
}

impl Kind {
    /// The least kind that holds a constant.
    pub fn of(constant: Constant) -> Kind {
        match constant {
            Constant::Atom(_) | Constant::Nil => Kind::Atom,
            Constant::Integer(_) | Constant::BigInteger(_) => Kind::Integer,
            Constant::Rational(_) => Kind::Number,
            Constant::Float(_) => Kind::Float,
            Constant::String(_) => Kind::String,
        }
    }

    /// A kind that holds both of two kinds of constants, or any term.
    pub fn or(&self, other: &Kind) -> Kind {
        match (self, other) {
            _ if self == other => self.clone(),
            (Kind::Any, _) | (_, Kind::Any) => Kind::Any,
            (
                Kind::Integer | Kind::Float | Kind::Number,
                Kind::Integer | Kind::Float | Kind::Number,
            ) => Kind::Number,
            _ => Kind::Atomic,
        }
    }

    /// Whether every term of this kind is ground.
    pub fn is_ground(&self) -> bool {
        match self {
            Kind::Any | Kind::Nonvar | Kind::Compound | Kind::Callable => false,
            Kind::List(element) => element.is_ground(),
            _ => true,
        }
    }
}

/// Whether the predicates of a library may leave goals on variables, described or not.
pub fn may_delay(module: &str) -> bool {
    [
        "bounds",
        "chr_runtime",
        "clpb",
        "clpfd",
        "clpq",
        "clpr",
        "dif",
        "lazy_lists",
        "pure_input",
        "when",
        "$attvar",
    ]
    .contains(&module)
}
