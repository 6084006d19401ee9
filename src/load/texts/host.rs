//! The predicates that a project's C and C++ sources define.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use crate::load::Key;

const EXTENSIONS: [&str; 6] = ["c", "cc", "cpp", "cxx", "h", "hpp"];

/// A name, and its arity if that is plain.
type Registered = (String, Option<usize>);

/// Files that are read when a name is first asked for, and so not for a program that lacks nothing.
#[derive(Debug, Default)]
pub struct HostSources {
    files: Vec<PathBuf>,
    names: OnceLock<FxHashSet<Registered>>,
}

impl HostSources {
    pub fn new(files: Vec<PathBuf>) -> HostSources {
        HostSources { files, names: OnceLock::new() }
    }

    /// Whether one of them seems to register a predicate, in any module.
    pub fn define(&self, key: Key) -> bool {
        // Not in parallel: the caller may be a thread of the pool, which would wait for itself.
        let read = || self.files.iter().flat_map(|path| names_in(path)).collect();
        let names = self.names.get_or_init(read);
        [None, Some(key.arity)]
            .into_iter()
            .any(|arity| names.contains(&(key.name.as_str().to_owned(), arity)))
    }
}

pub fn is_host_source(path: &Path) -> bool {
    path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it == *known))
}

fn names_in(path: &Path) -> Vec<Registered> {
    let bytes = std::fs::read(path).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    if !text.contains("PL_") && !text.contains("PREDICATE") {
        return Vec::new();
    }
    let names = of_macros(&text).chain(before_arities(&text));
    names.map(|(name, arity)| (name.rsplit(':').next().unwrap_or(name).to_owned(), arity)).collect()
}

/// `PREDICATE(area, 2)`, `PREDICATE_NONDET(area, 2)` or `NAMED_PREDICATE("area", area, 2)`.
fn of_macros(text: &str) -> impl Iterator<Item = (&str, Option<usize>)> {
    text.split("PREDICATE").skip(1).filter_map(|rest| {
        let rest = rest.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || it == '_');
        let mut arguments =
            rest.trim_start().strip_prefix('(')?.split(')').next()?.split(',').map(str::trim);
        Some((arguments.next()?.trim_matches('"'), arguments.find_map(|it| it.parse().ok())))
    })
}

/// `"area", 2`, as `PL_register_foreign`, its tables and most wrappers of it have it. With
/// `PL_predicate` C calls Prolog.
fn before_arities(text: &str) -> impl Iterator<Item = (&str, Option<usize>)> {
    text.match_indices('"').filter_map(|(at, _)| {
        let next = text[at + 1..].trim_start().strip_prefix(',')?.trim_start();
        let arity = next.split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()?;
        let (before, name) = text[..at].rsplit_once('"')?;
        (!before.trim_end_matches([' ', '(']).ends_with("PL_predicate"))
            .then_some((name, Some(arity)))
    })
}
