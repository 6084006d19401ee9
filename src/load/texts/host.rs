//! What a project's sources in other languages say of its predicates.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use crate::load::Key;
use crate::syntax::{Atom, continues_word};

const EXTENSIONS: [&str; 12] =
    ["c", "cc", "cpp", "cxx", "h", "hpp", "cs", "java", "js", "mjs", "py", "ts"];

/// A file with none of these does not speak to Prolog. Nor does one with only a "prologue".
const INTERFACES: [&str; 8] =
    ["PL_", "PREDICATE", "janus", "jpl", "prolog", "Prolog", "pyswip", "swipl"];

const QUOTES: [char; 3] = ['"', '\'', '`'];

/// A larger file is generated or bundled.
const MOST_BYTES: u64 = 2 << 20;

/// Files that are read when a name is first asked for, and so not for a program that lacks nothing.
#[derive(Debug, Default)]
pub struct HostSources {
    files: Vec<PathBuf>,
    names: OnceLock<Names>,
}

#[derive(Debug, Default)]
struct Names {
    /// Each with its arity, if that is plain.
    defined: FxHashSet<(String, Option<usize>)>,
    quoted: FxHashSet<String>,
}

impl HostSources {
    pub fn new(files: Vec<PathBuf>) -> HostSources {
        HostSources { files, names: OnceLock::new() }
    }

    /// Whether one of them seems to register or to assert a predicate, in any module.
    pub fn define(&self, key: Key) -> bool {
        let has = |arity| self.names().defined.contains(&(key.name.as_str().to_owned(), arity));
        has(None) || has(Some(key.arity))
    }

    /// Whether one of them has a name between quotes, as a query or a lookup would.
    pub fn quote(&self, name: Atom) -> bool {
        self.names().quoted.contains(name.as_str())
    }

    fn names(&self) -> &Names {
        // Not in parallel: the caller may be a thread of the pool, which would wait for itself.
        self.names.get_or_init(|| {
            let mut names = Names::default();
            for path in
                self.files.iter().filter(|it| it.metadata().is_ok_and(|it| it.len() <= MOST_BYTES))
            {
                names.add(&String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()));
            }
            names
        })
    }
}

impl Names {
    fn add(&mut self, text: &str) {
        let has = |word: &str| text.split(word).skip(1).any(|rest| !rest.starts_with("ue"));
        if !INTERFACES.into_iter().any(has) {
            return;
        }
        if text.contains("PL_") || text.contains("PREDICATE") {
            let all = of_macros(text).chain(before_arities(text));
            let plain = |name: &str| name.rsplit(':').next().unwrap_or(name).to_owned();
            self.defined.extend(all.map(|(name, arity)| (plain(name), arity)));
        }
        self.defined.extend(added(text).map(|name| (name.to_owned(), None)));
        self.quoted.extend(text.lines().flat_map(quoted_words).map(str::to_owned));
    }
}

pub fn is_host_source(path: &Path) -> bool {
    path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it == *known))
}

/// `prolog.assertz(f"cell({x})")`, `"asserta(cell(1))"` or PySwip's `registerForeign(cell)`.
fn added(text: &str) -> impl Iterator<Item = &str> {
    let calls = ["assert(", "asserta(", "assertz(", "dynamic(", "registerForeign("];
    calls.into_iter().flat_map(move |call| {
        text.match_indices(call).filter_map(move |(at, _)| {
            let rest = text[at + call.len()..].trim_start();
            let rest = rest.strip_prefix('f').filter(|it| it.starts_with(QUOTES)).unwrap_or(rest);
            let (name, after) = first_word(rest.trim_start_matches(QUOTES).trim_start_matches('('));
            // Other languages have an `assert` of their own.
            let is_quoted = rest.starts_with(QUOTES) || text[..at].ends_with(QUOTES);
            let is_prolog = match call {
                "registerForeign(" => true,
                "asserta(" | "assertz(" if is_quoted => true,
                _ => after.starts_with(['(', '/']) && (is_quoted || call != "assert("),
            };
            is_prolog.then_some(name)
        })
    })
}

/// The words between the quotes of a line that look like goals, or are all of a text.
fn quoted_words(line: &str) -> impl Iterator<Item = &str> {
    let quoted =
        line.find(QUOTES).zip(line.rfind(QUOTES)).map_or("", |(from, to)| &line[from..=to]);
    quoted.match_indices(|it| !continues_word(it)).filter_map(|(at, before)| {
        let (word, after) = first_word(&quoted[at + before.len()..]);
        let starts = before.starts_with(QUOTES)
            || quoted[..at + before.len()].trim_end().ends_with([':', ',']);
        let is_alone = starts && !after.starts_with(' ');
        (!word.is_empty() && (is_alone || after.starts_with('('))).then_some(word)
    })
}

/// The word that a text starts with, and the rest.
fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|it| !continues_word(it)).unwrap_or(text.len()))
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
