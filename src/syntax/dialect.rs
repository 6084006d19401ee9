//! The Prolog systems whose syntax and built-ins are known.

/// Which Prolog a program is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// SWI-Prolog 7 and later.
    #[default]
    Swi,
    /// Strict ISO Prolog.
    Iso,
    /// GNU Prolog.
    Gnu,
    /// SWI-Prolog started with `--traditional`.
    Traditional,
}
