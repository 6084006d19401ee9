//! The Prolog systems whose syntax and built-ins are known.

/// Which Prolog a program is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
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

impl Dialect {
    /// Whether SWI-Prolog's reader is the model, in either of its modes, rather than the standard.
    pub(super) fn is_swi_family(self) -> bool {
        matches!(self, Dialect::Swi | Dialect::Traditional)
    }
}
