//! The argument specifiers of `meta_predicate`.

use crate::syntax::{Constant, Node, Term};

/// How a meta-predicate treats one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MetaArgument {
    /// Plain data: `+`, `-`, `?`, `*`.
    Data,
    /// `:`, qualified with the caller's module, and used in a way that is not stated.
    Qualified,
    /// `0` to `9`, called with that many more arguments.
    Closure(u8),
    /// `^`, a goal that may stand under `Var^`.
    Existential,
    /// `//`, the body of a grammar rule.
    Grammar,
}

impl MetaArgument {
    /// If the argument is called, with how many more arguments.
    pub fn extra(self) -> Option<usize> {
        match self {
            Self::Data | Self::Qualified => None,
            Self::Closure(extra) => Some(usize::from(extra)),
            Self::Existential => Some(0),
            Self::Grammar => Some(2),
        }
    }

    /// The specifier that a declaration gives as this term.
    pub fn from_term(term: &Term) -> MetaArgument {
        match (&term.node, term.parts()) {
            (Node::Constant(Constant::Integer(extra @ 0..=9)), _) => Self::Closure(*extra as u8),
            (_, Some((":", []))) => Self::Qualified,
            (_, Some(("^", []))) => Self::Existential,
            (_, Some(("//", []))) => Self::Grammar,
            _ => Self::Data,
        }
    }

    /// The specifier that the index writes as this character.
    pub(super) fn from_letter(letter: char) -> MetaArgument {
        match letter {
            '0'..='9' => Self::Closure(letter as u8 - b'0'),
            ':' => Self::Qualified,
            '^' => Self::Existential,
            '/' => Self::Grammar,
            _ => Self::Data,
        }
    }
}
