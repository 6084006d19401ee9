//! Conditional compilation: `:- if`, `:- elif`, `:- else` and `:- endif`.
//!
//! A test is decided only if every installation of the dialect's system would agree, so versions
//! and optional libraries leave both branches in.

use crate::load::terms::{Key, text_of, unqualified};
use crate::syntax::{Dialect, Span, Term};
use crate::system::system_predicate;

/// Whether something holds when the program is loaded. The order makes `min` the conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}

/// The `:- if`s that are open at some point of a file, outermost first.
#[derive(Default)]
pub struct Branches(Vec<Branch>);

struct Branch {
    /// Whether the text of the current branch is loaded, given all the enclosing ones.
    is_loaded: Truth,
    /// Whether loading gets past this branch to the next.
    is_passed: Truth,
    /// The directive that opens it.
    span: Span,
}

impl Branches {
    /// Whether the text at this point is loaded.
    pub fn truth(&self) -> Truth {
        self.0.last().map_or(Truth::Yes, |branch| branch.is_loaded)
    }

    /// The directive that opens the current branch, if that may or may not be loaded.
    pub fn undecided(&self) -> Option<Span> {
        self.0.last().filter(|branch| branch.is_loaded == Truth::Maybe).map(|branch| branch.span)
    }

    pub fn is_open(&self) -> bool {
        !self.0.is_empty()
    }

    /// Starts a branch, for `if` or else after the current one. Gives whether its test is reached,
    /// or `None` if there is no current one.
    pub fn start(&mut self, is_first: bool, test: Truth, span: Span) -> Option<Truth> {
        let reached = if is_first { self.truth() } else { self.0.pop()?.is_passed };
        self.0.push(Branch { is_loaded: reached.min(test), is_passed: reached.min(!test), span });
        Some(reached)
    }

    /// Follows `endif`; `None` if nothing is open.
    pub fn end(&mut self) -> Option<()> {
        self.0.pop().map(drop)
    }
}

impl std::ops::Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        match self {
            Truth::No => Truth::Yes,
            Truth::Maybe => Truth::Maybe,
            Truth::Yes => Truth::No,
        }
    }
}

/// Whether the test of an `:- if` succeeds.
pub fn decide(test: &Term, dialect: Dialect) -> Truth {
    let decide = |test| decide(test, dialect);
    match test.parts() {
        Some(("true" | "otherwise", [])) => Truth::Yes,
        Some(("fail" | "false", [])) => Truth::No,
        Some(("\\+" | "not", [test])) => !decide(test),
        Some((",", [left, right])) => decide(left).min(decide(right)),
        Some((";", [left, right])) if !matches!(left.parts(), Some(("->" | "*->", _))) => {
            decide(left).max(decide(right))
        }
        Some(("catch", [test, _, _]))
            if !matches!(test.parts(), Some(("," | ";" | "\\+" | "not", _))) =>
        {
            decide(test)
        }
        Some(("current_prolog_flag", [flag, value])) => {
            has_flag(text_of(flag), text_of(value), dialect)
        }
        Some(("current_predicate", [indicator])) if is_built_in(indicator, dialect) => Truth::Yes,
        _ => Truth::Maybe,
    }
}

fn has_flag(flag: Option<&str>, value: Option<&str>, dialect: Dialect) -> Truth {
    let Some(actual) = flag.filter(|flag| *flag == "dialect").and_then(|flag| dialect.flag(flag))
    else {
        return Truth::Maybe;
    };
    value.map_or(Truth::Maybe, |value| if value == actual { Truth::Yes } else { Truth::No })
}

fn is_built_in(indicator: &Term, dialect: Dialect) -> bool {
    let key =
        Key::of_indicator(unqualified(indicator).1).filter(|_| dialect.profile().lists_builtins);
    key.and_then(|key| system_predicate(dialect, key.name.as_str(), key.arity))
        .is_some_and(|predicate| predicate.module == "system")
}
