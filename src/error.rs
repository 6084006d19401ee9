//! Why nothing could be done.

use clap::ValueEnum;

use crate::domain::DomainKind;
use crate::load::LoadError;
use crate::program::EntryError;

/// A fault that stops the work. Its text is one message for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be loaded.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// An entry cannot be used.
    #[error(transparent)]
    Entry(#[from] EntryError),
    /// An item of [`crate::CheckOptions::external`] names no predicate.
    #[error(
        "cannot read the external predicate `{text}`: expected NAME/ARITY, MODULE:NAME/ARITY or MODULE:_"
    )]
    External {
        /// As written.
        text: String,
    },
    /// Goals may run in any order, and the domain cannot describe that.
    #[error(
        "{cause} needs a domain that is closed under substitution, and `{}` is not: a goal that \
         runs in between could bind or alias what it takes to be free or independent; use pos, \
         ground, inst or depth",
        word(*domain)
    )]
    Unordered {
        /// What lets goals run in any order.
        cause: String,
        /// The domain that was asked for.
        domain: DomainKind,
    },
    /// A clause cannot be written as flat Datalog that an engine could run.
    #[error(
        "{clause} has {width} variables live at once, and flat Datalog over more than {limit} is too wide to run"
    )]
    TooWide {
        /// The clause and its place.
        clause: String,
        /// How many variables it needs.
        width: usize,
        /// How many are allowed.
        limit: usize,
    },
}

/// The word by which the command line and JSON name a setting.
pub(crate) fn word(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
