//! The argument specifiers of `meta_predicate`.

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
