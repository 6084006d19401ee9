//! Which predicates and libraries a Prolog system has, by name.
//!
//! A dialect's tables are sorted text, searched in place,
//! so that a run pays only for the names it asks about.

use std::cmp::Ordering;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::MetaArgument;
use crate::dialect::{Dialect, Tables};

/// A predicate of the system or of one of its libraries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SystemPredicate {
    pub name: &'static str,
    pub arity: usize,
    /// The module that defines it; `system` for every built-in.
    pub module: &'static str,
    /// Empty unless it is a meta-predicate.
    pub meta: &'static [MetaArgument],
}

/// A module file of a system's library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Library {
    /// What stands in `library(...)`, such as `dcg/basics`.
    pub path: &'static str,
    pub module: &'static str,
    dialect: Dialect,
}

fn tables(dialect: Dialect) -> &'static Tables {
    &dialect.profile().tables
}

/// The predicate that a program can call under this name without defining or importing it.
pub fn system_predicate(dialect: Dialect, name: &str, arity: usize) -> Option<SystemPredicate> {
    if name == "call" && arity > 1 {
        return Some(call_with_arguments(arity));
    }
    let (name, mut row) = Table(tables(dialect).predicates).predicate(name, arity)?;
    let found = SystemPredicate::read(name, arity, &mut row)?;
    (!tables(dialect).is_minimal || row.next() == Some("protected")).then_some(found)
}

/// The name and arity of each predicate that [`system_predicate`] may give.
pub fn system_names(dialect: Dialect) -> impl Iterator<Item = (&'static str, usize)> {
    let rows = tables(dialect).predicates.lines().map(|line| line.split('\t'));
    rows.filter_map(|mut row| Some((row.next()?, row.next()?.parse().ok()?)))
}

/// Every predicate of any system or library: its module, its name, and a letter
/// for each meta-argument.
pub(super) fn all_predicates() -> impl Iterator<Item = [&'static str; 3]> {
    let rows = |text: &'static str, skipped| {
        text.lines().map(move |line: &'static str| line.split('\t').skip(skipped))
    };
    let mut texts: Vec<_> =
        Dialect::all().map(tables).flat_map(|it| [(it.predicates, 0), (it.exports, 1)]).collect();
    texts.sort_unstable_by_key(|(text, _)| text.len());
    texts.dedup();
    let all = texts.into_iter().flat_map(move |(text, skipped)| rows(text, skipped));
    all.filter_map(|mut row| {
        let name = row.next()?;
        Some([row.nth(1)?, name, row.next()?])
    })
}

/// What all libraries export, each predicate as often as it is exported.
pub fn all_exports(dialect: Dialect) -> impl Iterator<Item = SystemPredicate> {
    let rows = tables(dialect).exports.lines().map(|line| line.split('\t'));
    rows.filter_map(|mut row| {
        SystemPredicate::read(row.nth(1)?, row.next()?.parse().ok()?, &mut row)
    })
}

/// Whether the system refuses a program's clauses for this predicate.
pub fn is_protected(dialect: Dialect, name: &str, arity: usize) -> bool {
    let row = Table(tables(dialect).predicates).predicate(name, arity);
    row.is_some_and(|(_, mut row)| row.next_back() == Some("protected"))
}

/// Whether some system or library calls this predicate of `user`.
pub fn is_user_hook(name: &str, arity: usize) -> bool {
    Dialect::all().any(|dialect| Table(tables(dialect).hooks).predicate(name, arity).is_some())
}

/// The names of the options that a predicate of the system takes in one argument, counted from 0.
pub fn options(dialect: Dialect, name: &str, arity: usize) -> Option<(usize, &'static str)> {
    let (_, mut row) = Table(tables(dialect).options).predicate(name, arity)?;
    Some((row.next()?.parse::<usize>().ok()? - 1, row.next()?))
}

/// Each flag of the system, with the values that it can have if they are few.
pub fn flags(dialect: Dialect) -> impl Iterator<Item = (&'static str, &'static str)> {
    tables(dialect).flags.lines().filter_map(|line| line.split_once('\t'))
}

/// Whether some installations have a predicate of this name although the index does not, such as
/// those on Windows.
pub fn is_optional(dialect: Dialect, name: &str) -> bool {
    is_among(tables(dialect).optional, name)
}

/// Whether the predicates of a library may leave goals on variables, described or not.
pub fn may_delay(module: &str) -> bool {
    module != "system" && Dialect::all().any(|dialect| is_among(tables(dialect).delaying, module))
}

fn is_among(names: &str, name: &str) -> bool {
    let fits =
        |known: &str| known.strip_suffix('*').map_or(known == name, |it| name.starts_with(it));
    names.split_ascii_whitespace().any(fits)
}

/// `call/N` exists for more arities than reflection shows.
fn call_with_arguments(arity: usize) -> SystemPredicate {
    let mut meta = vec![MetaArgument::Data; arity];
    meta[0] = u8::try_from(arity - 1).map_or(MetaArgument::Qualified, MetaArgument::Closure);
    SystemPredicate { name: "call", arity, module: "system", meta: intern(&meta) }
}

impl SystemPredicate {
    fn read(name: &'static str, arity: usize, row: &mut Row) -> Option<SystemPredicate> {
        let module = row.next()?;
        let meta = match row.next()? {
            "-" => &[],
            letters => intern(&letters.chars().map(MetaArgument::from_letter).collect::<Vec<_>>()),
        };
        Some(SystemPredicate { name, arity, module, meta })
    }
}

/// The modules of common libraries that do not load `library(yall)`.
const WITHOUT_YALL: &str = "aggregate apply assoc dcg_basics dcg_high_order dif error gensym heaps \
    lists occurs ordsets pairs prolog_debug prolog_main prolog_statistics random rbtrees \
    solution_sequences swi_option tabling terms ugraphs when";

impl Library {
    pub fn may_load_yall(self) -> bool {
        !WITHOUT_YALL.split(' ').any(|known| known == self.module)
    }

    /// The library that `library(path)` names.
    pub fn at(dialect: Dialect, path: &str) -> Option<Library> {
        let find = |path: &str| {
            let (path, mut row) = Table(tables(dialect).libraries).rows(path).next()?;
            Some(Library { path, module: row.next()?, dialect })
        };
        // `clp` is the one subfolder that is on the search path itself.
        find(path).or_else(|| find(&format!("clp/{path}")))
    }

    /// The library whose module has this name.
    pub fn of_module(dialect: Dialect, module: &str) -> Option<Library> {
        let (module, mut row) = Table(tables(dialect).modules).rows(module).next()?;
        Some(Library { path: row.next()?, module, dialect })
    }

    /// All those of a dialect.
    pub fn all(dialect: Dialect) -> impl Iterator<Item = Library> {
        let rows = tables(dialect).libraries.lines().filter_map(|line| line.split_once('\t'));
        rows.map(move |(path, module)| Library { path, module, dialect })
    }

    /// Those that export a predicate of their own under a name.
    pub fn exporting(dialect: Dialect, name: &str, arity: usize) -> Vec<Library> {
        let (text, fields) = (tables(dialect).exports, format!("\t{name}\t{arity}\t"));
        let paths =
            text.match_indices(&fields).filter_map(|(at, _)| text[..at].rsplit('\n').next());
        let is_own =
            |it: &Library| it.export(name, arity).is_some_and(|own| own.module == it.module);
        paths.filter_map(|path| Library::at(dialect, path)).filter(is_own).collect()
    }

    /// What it exports, re-exports included.
    pub fn exports(self) -> impl Iterator<Item = SystemPredicate> {
        Table(tables(self.dialect).exports).rows(self.path).filter_map(|(_, mut row)| {
            SystemPredicate::read(row.next()?, row.next()?.parse().ok()?, &mut row)
        })
    }

    /// One of its exports.
    pub fn export(self, name: &str, arity: usize) -> Option<SystemPredicate> {
        let (key, mut row) = Table(tables(self.dialect).exports)
            .predicate(&format!("{}\t{name}", self.path), arity)?;
        SystemPredicate::read(&key[self.path.len() + 1..], arity, &mut row)
    }

    /// The priority, kind and name of each operator that it exports.
    pub fn operators(self) -> impl Iterator<Item = (u16, &'static str, &'static str)> {
        Table(tables(self.dialect).operators).rows(self.path).filter_map(|(_, mut row)| {
            let name = row.next()?;
            Some((row.next()?.parse().ok()?, row.next()?, name))
        })
    }
}

/// Keeps one copy of each list of specifiers; the whole index has a few hundred.
fn intern(meta: &[MetaArgument]) -> &'static [MetaArgument] {
    static LISTS: LazyLock<Mutex<FxHashSet<&[MetaArgument]>>> = LazyLock::new(Mutex::default);
    let mut lists = LISTS.lock().unwrap_or_else(PoisonError::into_inner);
    lists.get(meta).copied().unwrap_or_else(|| {
        let kept = &*Box::leak(Box::from(meta));
        lists.insert(kept);
        kept
    })
}

/// Lines of tab-separated fields, sorted by their bytes.
#[derive(Clone, Copy)]
pub(super) struct Table(pub &'static str);

/// The fields of a line that have not been taken yet.
type Row = std::str::Split<'static, char>;

impl Table {
    /// The row that goes on from `key` with this arity.
    pub fn predicate(self, key: &str, arity: usize) -> Option<(&'static str, Row)> {
        self.rows(key)
            .find_map(|(key, mut row)| (row.next()?.parse() == Ok(arity)).then_some((key, row)))
    }

    /// The rows whose first fields are `key`, each as that key and the other fields.
    fn rows(self, key: &str) -> impl Iterator<Item = (&'static str, Row)> {
        self.0[self.first_not_below(key)..].lines().map_while(move |line| {
            let rest = line.strip_prefix(key)?.strip_prefix('\t')?;
            Some((&line[..key.len()], rest.split('\t')))
        })
    }

    /// Where the first line starts that does not sort before `key`.
    fn first_not_below(self, key: &str) -> usize {
        let text = self.0.as_bytes();
        let is_newline = |byte: &u8| *byte == b'\n';
        let (mut low, mut high) = (0, text.len());
        while low < high {
            let middle = low.midpoint(high);
            let start = text[..middle].iter().rposition(is_newline).map_or(0, |at| at + 1);
            if text[start..].iter().take(key.len()).cmp(key.as_bytes()) == Ordering::Less {
                low = text[middle..].iter().position(is_newline).map_or(high, |at| middle + at + 1);
            } else {
                high = start;
            }
        }
        low
    }
}

#[cfg(test)]
mod tests {
    use super::MetaArgument::{Closure, Data, Grammar};
    use super::*;

    #[test]
    fn bisection_finds_every_row() {
        let texts = |it: &Tables| {
            [it.predicates, it.libraries, it.modules, it.exports, it.operators, it.hooks]
        };
        for table in Dialect::all().map(tables).flat_map(texts).map(Table) {
            assert!(table.0.lines().is_sorted());
            for line in table.0.lines() {
                let (key, last) = line.rsplit_once('\t').unwrap();
                assert!(table.rows(key).any(|(_, row)| row.eq([last])), "{line}");
            }
            assert_eq!(table.rows("no such name").count() + table.rows("").count(), 0);
        }
    }

    #[test]
    fn each_dialect_has_its_own_predicates() {
        let module = |dialect, name, arity| Some(system_predicate(dialect, name, arity)?.module);
        assert_eq!(module(Dialect::Swi, "append", 3), Some("lists"));
        assert_eq!(module(Dialect::Gnu, "append", 3), Some("system"));
        assert_eq!(module(Dialect::Iso, "append", 3), None);
        assert_eq!(module(Dialect::Iso, "atom_length", 2), Some("system"));
        assert_eq!(module(Dialect::Swi, "fd_domain", 3), None);
        assert_eq!(module(Dialect::Swi, "subseq", 3), Some("lists"));
        assert_eq!(module(Dialect::Scryer, "append", 3), None);
        assert_eq!(module(Dialect::Gnu, "fd_domain", 3), Some("system"));
    }

    #[test]
    fn meta_arguments_are_known() {
        let meta = |name, arity| system_predicate(Dialect::Swi, name, arity).unwrap().meta;
        assert_eq!(meta("maplist", 3), [Closure(2), Data, Data]);
        assert_eq!(meta("phrase", 2), [Grammar, Data]);
        assert_eq!(meta("call", 12)[0], Closure(11));
        assert_eq!(meta("atom_length", 2), []);
    }

    #[test]
    fn each_system_protects_its_own() {
        assert!(is_protected(Dialect::Gnu, "append", 3));
        assert!(is_protected(Dialect::Swi, "atom_length", 2));
        assert!(!is_protected(Dialect::Swi, "between", 3));
        assert!(!is_protected(Dialect::Swi, "append", 3));
    }

    #[test]
    fn libraries_have_exports_and_operators() {
        let clpfd = Library::at(Dialect::Swi, "clpfd").unwrap();
        assert_eq!(Library::of_module(Dialect::Swi, "clpfd"), Some(clpfd));
        assert!(clpfd.operators().any(|operator| operator == (700, "xfx", "#=")));
        assert_eq!(clpfd.export("#=", 2).unwrap().name, "#=");
        let pio = Library::at(Dialect::Swi, "pio").unwrap();
        assert_eq!(pio.export("phrase_from_file", 2).unwrap().module, "pure_input");
        assert!(is_user_hook("portray", 1) && !is_user_hook("portray", 7));
    }
}
