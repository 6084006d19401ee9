//! The predicates that a project's C and C++ sources define.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use crate::syntax::Atom;

const EXTENSIONS: [&str; 6] = ["c", "cc", "cpp", "cxx", "h", "hpp"];

/// Files that are read when a name is first asked for, and so not for a program that lacks nothing.
#[derive(Debug, Default)]
pub struct HostSources {
    files: Vec<PathBuf>,
    names: OnceLock<FxHashSet<String>>,
}

impl HostSources {
    pub fn new(files: Vec<PathBuf>) -> HostSources {
        HostSources { files, names: OnceLock::new() }
    }

    /// Whether one of them seems to register a predicate of this name, in any module.
    pub fn define(&self, name: Atom) -> bool {
        // Not in parallel: the caller may be a thread of the pool, which would wait for itself.
        let read = || self.files.iter().flat_map(|path| names_in(path)).collect();
        self.names.get_or_init(read).contains(name.as_str())
    }
}

pub fn is_host_source(path: &Path) -> bool {
    path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it == *known))
}

fn names_in(path: &Path) -> Vec<String> {
    let bytes = std::fs::read(path).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    if !text.contains("PL_") && !text.contains("PREDICATE") {
        return Vec::new();
    }
    let names = of_macros(&text).chain(before_arities(&text));
    names.map(|name| name.rsplit(':').next().unwrap_or(name).to_owned()).collect()
}

/// `PREDICATE(area, 2)`, `PREDICATE_NONDET(area, 2)` or `NAMED_PREDICATE("area", area, 2)`.
fn of_macros(text: &str) -> impl Iterator<Item = &str> {
    text.split("PREDICATE").skip(1).filter_map(|rest| {
        let rest = rest.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || it == '_');
        let first = rest.trim_start().strip_prefix('(')?.split([',', ')']).next()?;
        Some(first.trim().trim_matches('"'))
    })
}

/// `"area", 2`, as `PL_register_foreign`, its tables and most wrappers of it have it.
fn before_arities(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('"').filter_map(|(at, _)| {
        let next = text[at + 1..].trim_start().strip_prefix(',')?.trim_start();
        let (_, name) = text[..at].rsplit_once('"')?;
        next.starts_with(|it: char| it.is_ascii_digit()).then_some(name)
    })
}
