//! The table of built-ins, `data/builtins.txt`, whose first lines explain its notation.
//!
//! The first question scans the text for names; a line is parsed only when it is asked for.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::notation::{Item, parse};
use super::{Builtin, summary};
use crate::syntax::Dialect;

const TABLE: &str = include_str!("data/builtins.txt");

/// The description of the predicate that `module` defines, by hand or else derived.
///
/// The module of every built-in is `system`. A predicate without a description may bind and alias
/// all its arguments, and have any number of solutions.
pub fn builtin(
    module: &str,
    name: &str,
    arity: usize,
    dialect: Dialect,
) -> Option<&'static Builtin> {
    static INDEX: LazyLock<Index> = LazyLock::new(Index::scan);

    let mut sections = dialect.profile().sections.iter().copied().map(Some).chain([None]);
    let find = |section| INDEX.positions.get(&Key { module, name, arity, section }).copied();
    let Some(position) = sections.find_map(find) else {
        return summary::summary(dialect, module, name, arity);
    };
    let (line, parsed) = &INDEX.entries[position];
    Some(parsed.get_or_init(|| Box::new(parse(line).expect("a test parses every line"))))
}

/// Every description by hand that a dialect would go by, with its module.
#[cfg(test)]
pub(super) fn entries(dialect: Dialect) -> Vec<(&'static str, &'static Builtin)> {
    let own = lines()
        .filter(|(key, _)| key.section.is_none_or(|it| dialect.profile().sections.contains(&it)));
    let own = own.filter_map(|(key, _)| {
        Some((key.module, builtin(key.module, key.name, key.arity, dialect)?))
    });
    let mut own: Vec<_> = own.collect();
    own.sort_by_key(|(module, it)| (*module, it.name, it.arguments.len()));
    own.dedup();
    own
}

/// Where each predicate's line is, and the lines that have been parsed so far.
#[derive(Default)]
struct Index {
    positions: FxHashMap<Key<'static>, usize>,
    entries: Vec<(&'static str, OnceLock<Box<Builtin>>)>,
}

impl Index {
    fn scan() -> Self {
        let mut index = Index::default();
        for (key, line) in lines() {
            index.positions.insert(key, index.entries.len());
            index.entries.push((line, OnceLock::new()));
        }
        index
    }
}

/// What a line is about. It holds for every dialect unless its section names one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key<'a> {
    module: &'a str,
    name: &'a str,
    arity: usize,
    section: Option<&'a str>,
}

/// Every line that describes a predicate.
fn lines() -> impl Iterator<Item = (Key<'static>, &'static str)> {
    let mut section = ("system", None);
    TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with('%')).filter_map(
        move |line| {
            if let Some(title) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                section = title
                    .split_once(' ')
                    .map_or((title, None), |(module, only)| (module, Some(only)));
                return None;
            }
            let (module, section) = section;
            let head = Item::first(line)?.0;
            Some((Key { module, name: head.name, arity: head.arguments().count(), section }, line))
        },
    )
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;
    use crate::system::{Argument, Condition, Determinism, Flow, Kind, Mode, Role};

    #[test]
    fn every_line_parses_and_is_the_only_one_for_its_predicate() {
        let mut seen = FxHashSet::default();
        for (key, line) in lines() {
            assert!(parse(line).is_some(), "malformed: {line}");
            assert!(seen.insert(key), "repeated: {line}");
        }
        let entries =
            TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with(['%', '[']));
        assert_eq!(seen.len(), entries.count());
    }

    #[test]
    fn a_line_gives_roles_kinds_flows_and_modes() {
        let msort = builtin("system", "msort", 2, Dialect::Swi).unwrap();
        let list = Kind::List(Box::new(Kind::Any));
        assert_eq!(msort.arguments[0], Argument { role: Role::Input, kind: list.clone() });
        assert_eq!(msort.arguments[1], Argument { role: Role::Output, kind: list });
        assert_eq!(msort.flows, [Flow::Same(0, 1), Flow::Elements { from: 0, to: 1 }]);
        let conditions = vec![Condition::Is(Kind::Any), Condition::Free];
        assert!(msort.modes.contains(&Mode {
            conditions,
            determinism: Determinism::Det,
            results: Vec::new()
        }));
    }

    #[test]
    fn malformed_lines_are_refused() {
        for line in ["p(any)", "p(+thing)", "p(+any", "p(+any) det(_, _)", "p(+any) same(1, 2)"] {
            assert_eq!(parse(line), None, "{line}");
        }
    }

    #[test]
    fn dialects_and_modules_are_kept_apart() {
        let index = |dialect| builtin("system", "arg", 3, dialect).unwrap().arguments[0].role;
        assert_eq!(index(Dialect::Swi), Role::Output);
        assert_eq!(index(Dialect::Iso), Role::Input);
        assert!(builtin("system", "g_assign", 2, Dialect::Gnu).is_some());
        assert!(builtin("system", "g_assign", 2, Dialect::Swi).is_none());
        assert!(builtin("error", "type_error", 2, Dialect::Swi).unwrap().never_succeeds);
        assert!(builtin("lists", "type_error", 2, Dialect::Swi).is_none());
    }
}
