//! What a program turns on for the whole Prolog system, wherever it does so.

use crate::load::terms::{Key, text_of, unqualified};
use crate::syntax::Term;
use crate::system::Builtin;

/// Each holds for all code, since flags and hooks are global.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Features {
    /// `X = f(X)` may fail.
    pub checks_occurrence: bool,
    /// A built-in may fail where it would throw: any that is not pure, or one that is about files.
    pub fails_quietly: bool,
    pub misses_files_quietly: bool,
    /// A table may give a more general answer than any of its clauses.
    pub abstracts_tables: bool,
    /// There may be GNU Prolog's FD variables, which are neither variables nor any other term.
    pub has_finite_domains: bool,
    /// It adds types to those of `must_be/2`, whose tests may bind and answer twice.
    pub has_own_types: bool,
    /// `#name` stands for another term.
    pub has_macros: bool,
    /// The functions that `arithmetic_function/1` declares.
    pub functions: Vec<Key>,
}

impl Features {
    /// Takes note of `set_prolog_flag/2`. False if the flag matters, and its value is not written.
    pub fn note_flag(&mut self, flag: &Term, value: &Term) -> bool {
        let (feature, values): (_, &[&str]) = match text_of(unqualified(flag).1) {
            Some("occurs_check") => (&mut self.checks_occurrence, &["true"]),
            Some("fileerrors") => (&mut self.misses_files_quietly, &["false"]),
            Some("os_error" | "syntax_error") => (&mut self.fails_quietly, &["fail", "warning"]),
            Some(name) if name.starts_with("max_table_") || name.starts_with("max_answers_") => {
                self.abstracts_tables = true;
                return true;
            }
            _ => return true,
        };
        *feature |= text_of(value).is_some_and(|value| values.contains(&value));
        value.as_var().is_none()
    }

    /// Whether a built-in may fail where its description says that it does not.
    pub fn may_make_fail(&self, builtin: &Builtin) -> bool {
        match builtin.is_derived {
            true => self.checks_occurrence || self.fails_quietly || self.misses_files_quietly,
            false => {
                self.fails_quietly && !builtin.is_pure
                    || self.misses_files_quietly && builtin.names_a_file
            }
        }
    }
}
