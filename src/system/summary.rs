//! What Hornscope's own analysis has found of each predicate that SWI-Prolog's libraries export.
//!
//! `scripts/summaries.sh` writes the table. It is sorted text that is searched in place, and a line
//! is parsed only when it is asked for.

use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::index::Table;
use super::{Builtin, notation};
use crate::dialect::Dialect;

pub(super) fn summary(
    dialect: Dialect,
    module: &str,
    name: &str,
    arity: usize,
) -> Option<&'static Builtin> {
    /// Operations tell descriptions apart by their addresses, so each is parsed once.
    static PARSED: LazyLock<Mutex<FxHashMap<(&str, usize), &Builtin>>> =
        LazyLock::new(Mutex::default);

    let (name, mut row) = (module != "system").then(|| {
        Table(dialect.profile().tables.summaries).predicate(&format!("{module}:{name}"), arity)
    })??;
    let parse = || {
        let line = row.next().and_then(notation::parse).expect("a test parses every line");
        &*Box::leak(Box::new(Builtin { name, is_derived: true, ..line }))
    };
    Some(
        *PARSED
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry((name, arity))
            .or_insert_with(parse),
    )
}

/// Every summary, with its module.
#[cfg(test)]
pub(super) fn all() -> impl Iterator<Item = (&'static str, &'static Builtin)> {
    Dialect::Swi.profile().tables.summaries.lines().map(|line| {
        let fields: Vec<&str> = line.split('\t').collect();
        let (module, name) = fields[0].split_once(':').unwrap();
        (module, summary(Dialect::Swi, module, name, fields[1].parse().unwrap()).unwrap())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::index;

    #[test]
    fn every_line_is_found_and_is_written_as_it_was_read() {
        assert!(Dialect::Swi.profile().tables.summaries.lines().is_sorted());
        for (line, (_, builtin)) in Dialect::Swi.profile().tables.summaries.lines().zip(all()) {
            assert_eq!(line.rsplit('\t').next(), Some(&*notation::write(builtin)));
        }
    }

    #[test]
    fn every_export_has_one() {
        let exports = || index::all_exports(Dialect::Swi).filter(|it| it.module != "system");
        let has_one = |it: &index::SystemPredicate| {
            summary(Dialect::Swi, it.module, it.name, it.arity).is_some()
        };
        assert_eq!(exports().filter(|it| !has_one(it)).collect::<Vec<_>>(), []);
    }
}
