//! What a built-in needs, does and guarantees, in a form that every domain reads.

use crate::syntax::{Atom, Constant};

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
    /// An integer that is not negative.
    Natural,
    Float,
    /// An integer, a float or a rational number.
    Number,
    String,
    Compound,
    /// A compound that is one of SWI-Prolog's dicts.
    Dict,
    /// An atom, `[]`, a blob or a compound.
    Callable,
    /// A ground term that arithmetic can evaluate. As a set it is taken to be `Ground`.
    Evaluable,
    /// A proper, finite list.
    List(Box<Kind>),
    /// One atom, or `[]`.
    Exactly(Constant),
    /// A compound with this name, and arguments of these kinds.
    Term(Atom, Box<[Kind]>),
    /// Of one of several kinds, none of which is `Any`.
    Either(Box<[Kind]>),
}

/// The description of one built-in or library predicate, apart from the goals that it calls.
#[derive(Debug, Default, PartialEq)]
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
    /// It may pass its arguments to hooks or keep them, and give back terms from there.
    pub hands_out: bool,
    /// It may give back variables that were put aside, which its caller may still have.
    pub recalls: bool,
    /// The outputs for which it throws if they are bound outside their kinds.
    pub checked: Positions,
    /// If it works in several directions: the sets of arguments of which one must be bound.
    pub inputs: Vec<Positions>,
    /// One of its arguments is the name of a file.
    pub names_a_file: bool,
    /// It looks at nothing but its arguments.
    pub is_pure: bool,
    /// The argument with options that may name a goal, which no declaration shows.
    pub callbacks: Option<usize>,
    /// It is the summary of a library's clauses. Its name then starts with the module.
    pub is_derived: bool,
    /// It is a summary that says nothing, since no source of it has been read.
    pub is_unread: bool,
    /// It changes a term in place, which is not always followed.
    pub changes_in_place: bool,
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
    /// `part` is unified with a term made of some of the variables of `wholes` (`arg/3`).
    Part { part: usize, wholes: Positions },
    /// `part` has no variables afterwards but those of `wholes`. This does not say who binds them.
    Within { part: usize, wholes: Positions },
    /// `to` is unified with a list whose elements are all elements of the list `from`. This gives
    /// types only, and goes with a `Same` or a `Part` (`sort/2`).
    Elements { from: usize, to: usize },
    /// `to` is unified with a copy of `from` with new variables (`copy_term/2`).
    Copy { from: usize, to: usize },
}

/// Some of the first 32 arguments, as bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Positions(pub u32);

/// What holds of the calls that meet a condition on each argument.
#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    pub conditions: Vec<Condition>,
    pub determinism: Determinism,
    /// What each argument is after success, or nothing. A free one may have come to be shared.
    pub results: Vec<Condition>,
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
            Flow::Same(a, b) => argument == a || argument == b,
            Flow::Part { part, wholes } => {
                argument == part || wholes.iter().any(|at| at == argument)
            }
            Flow::Copy { to, .. } => argument == to,
            Flow::Elements { .. } | Flow::Within { .. } => false,
        }
    }
}

impl Positions {
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..32).filter(move |at| self.0 >> at & 1 == 1)
    }
}

impl Builtin {
    /// The name by which a program calls it.
    pub fn plain_name(&self) -> &'static str {
        match self.name.split_once(':') {
            Some((_, name)) if self.is_derived => name,
            _ if self.name.starts_with('.') => ".",
            _ => self.name,
        }
    }

    /// Every kind that it gives an argument.
    pub fn kinds(&self) -> impl Iterator<Item = &Kind> {
        let conditions =
            self.modes.iter().flat_map(|mode| mode.conditions.iter().chain(&mode.results));
        let of_modes = conditions.filter_map(|condition| match condition {
            Condition::Is(kind) => Some(kind),
            Condition::Free => None,
        });
        self.arguments.iter().map(|argument| &argument.kind).chain(of_modes)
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

    /// Whether a term of this kind can have an atom or a functor in it, other than those of lists.
    pub fn may_hold_names(&self) -> bool {
        match self {
            Kind::Integer | Kind::Natural | Kind::Float | Kind::Number => false,
            Kind::String | Kind::Evaluable | Kind::Exactly(Constant::Nil) => false,
            Kind::Either(kinds) => kinds.iter().any(Kind::may_hold_names),
            Kind::List(element) => element.may_hold_names(),
            _ => true,
        }
    }

    /// The kinds that it is made of.
    pub fn parts(&self) -> &[Kind] {
        match self {
            Kind::List(element) => std::slice::from_ref(element),
            Kind::Term(_, kinds) | Kind::Either(kinds) => kinds,
            _ => &[],
        }
    }

    /// Whether every term of this kind is ground.
    pub fn is_ground(&self) -> bool {
        match self {
            Kind::Any | Kind::Nonvar | Kind::Compound | Kind::Dict | Kind::Callable => false,
            Kind::List(element) => element.is_ground(),
            Kind::Term(_, kinds) | Kind::Either(kinds) => kinds.iter().all(Kind::is_ground),
            _ => true,
        }
    }

    /// An atom, a number, a string, or a list of codes or characters.
    pub fn text() -> Kind {
        Kind::Either([Kind::Atomic, Kind::List(Box::new(Kind::Atomic))].into())
    }
}
