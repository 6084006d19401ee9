//! The table of built-ins, `data/builtins.txt`, whose first lines explain its notation.
//!
//! The first question scans the text for names; a line is parsed only when it is asked for.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::{Argument, Builtin, Condition, Determinism, Flow, Kind, Mode, Role};
use crate::syntax::Dialect;

const TABLE: &str = include_str!("data/builtins.txt");

/// The description of the predicate that `module` defines, if the table has one.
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

    let find = |family| INDEX.positions.get(&Key { module, name, arity, family }).copied();
    let position = find(Some(Family::of(dialect))).or_else(|| find(None))?;
    let (line, parsed) = &INDEX.entries[position];
    Some(parsed.get_or_init(|| Box::new(parse(line).expect("a test parses every line"))))
}

/// Every description that holds for SWI-Prolog, with its module.
#[cfg(test)]
pub(super) fn swi_entries() -> impl Iterator<Item = (&'static str, &'static Builtin)> {
    lines().filter(|(key, _)| key.family != Some(Family::Gnu)).filter_map(|(key, _)| {
        Some((key.module, builtin(key.module, key.name, key.arity, Dialect::Swi)?))
    })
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

/// What a line is about. It holds for every family unless it names one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key<'a> {
    module: &'a str,
    name: &'a str,
    arity: usize,
    family: Option<Family>,
}

/// Dialects whose built-ins behave alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Family {
    Swi,
    Gnu,
}

impl Family {
    fn of(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Swi | Dialect::Traditional => Family::Swi,
            Dialect::Iso | Dialect::Gnu => Family::Gnu,
        }
    }
}

/// Every line that describes a predicate.
fn lines() -> impl Iterator<Item = (Key<'static>, &'static str)> {
    let mut section = ("system", None);
    TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with('%')).filter_map(
        move |line| {
            if let Some(title) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                section = match title.split_once(' ') {
                    Some((module, "swi")) => (module, Some(Family::Swi)),
                    Some((module, "gnu")) => (module, Some(Family::Gnu)),
                    _ => (title, None),
                };
                return None;
            }
            let (module, family) = section;
            let head = Item::first(line)?.0;
            Some((Key { module, name: head.name, arity: head.arguments().count(), family }, line))
        },
    )
}

/// A word of a line, with what stands between the parentheses after it.
#[derive(Clone, Copy)]
struct Item {
    name: &'static str,
    inside: &'static str,
}

impl Item {
    /// The first item of `text`, and the text after it.
    fn first(text: &'static str) -> Option<(Item, &'static str)> {
        let end = text.bytes().position(|byte| byte == b'(' || byte == b' ').unwrap_or(text.len());
        let (name, rest) = text.split_at(end);
        if !rest.starts_with('(') {
            return Some((Item { name, inside: "" }, rest));
        }
        let mut depth = 0;
        let close = rest.bytes().position(|byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth == 0
        })?;
        Some((Item { name, inside: &rest[1..close] }, &rest[close + 1..]))
    }

    fn arguments(self) -> impl Iterator<Item = &'static str> {
        self.inside.split_terminator(',').map(str::trim_start)
    }
}

/// Reads one line, or nothing if it is malformed.
pub(super) fn parse(line: &'static str) -> Option<Builtin> {
    let (head, mut rest) = Item::first(line)?;
    let mut builtin = Builtin {
        name: head.name,
        arguments: head.arguments().map(argument).collect::<Option<_>>()?,
        flows: Vec::new(),
        modes: Vec::new(),
        never_succeeds: false,
        delays: false,
        is_keyed: false,
        unfollowed: None,
    };
    while !rest.is_empty() {
        let (property, after) = Item::first(rest.trim_start())?;
        add_property(&mut builtin, property)?;
        rest = after;
    }
    Some(builtin)
}

fn add_property(builtin: &mut Builtin, property: Item) -> Option<()> {
    let arity = builtin.arguments.len();
    match property.name {
        "never" => builtin.never_succeeds = true,
        "delays" => builtin.delays = true,
        "keyed" => builtin.is_keyed = true,
        "unfollowed" => builtin.unfollowed = Some(property.inside),
        "function" => builtin.modes.extend(function_modes(&builtin.arguments)),
        "same" | "part" | "elements" | "copy" => builtin.flows.push(flow(property, arity)?),
        _ => builtin.modes.push(mode(property, arity)?),
    }
    Some(())
}

fn argument(text: &str) -> Option<Argument> {
    let role = match text.bytes().next()? {
        b'+' => Role::Input,
        b'@' => Role::Inspected,
        b'?' => Role::Output,
        _ => return None,
    };
    Some(Argument { role, kind: kind(&text[1..])? })
}

fn kind(text: &str) -> Option<Kind> {
    Some(match text {
        "any" => Kind::Any,
        "nonvar" => Kind::Nonvar,
        "ground" | "text" | "stream" => Kind::Ground,
        "atomic" => Kind::Atomic,
        "atom" => Kind::Atom,
        "integer" => Kind::Integer,
        "float" => Kind::Float,
        "number" => Kind::Number,
        "string" => Kind::String,
        "compound" => Kind::Compound,
        "callable" => Kind::Callable,
        "evaluable" => Kind::Evaluable,
        _ => Kind::List(Box::new(kind(text.strip_prefix("list(")?.strip_suffix(')')?)?)),
    })
}

fn flow(property: Item, arity: usize) -> Option<Flow> {
    let position = |text: &str| text.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < arity);
    let (first, second) = property.inside.split_once(", ")?;
    let (first, second) = (position(first)?, position(second)?);
    match property.name {
        "same" => Some(Flow::Same(first, second)),
        "part" => Some(Flow::Part { part: first, whole: second }),
        "elements" => Some(Flow::Elements { from: first, to: second }),
        "copy" => Some(Flow::Copy { from: first, to: second }),
        _ => None,
    }
}

fn mode(property: Item, arity: usize) -> Option<Mode> {
    let determinism = match property.name {
        "det" => Determinism::Det,
        "semidet" => Determinism::Semidet,
        "multi" => Determinism::Multi,
        "failure" => Determinism::Failure,
        _ => return None,
    };
    let conditions: Vec<_> = match property.inside {
        "" => vec![Condition::Is(Kind::Any); arity],
        _ => property.arguments().map(condition).collect::<Option<_>>()?,
    };
    (conditions.len() == arity).then_some(Mode { conditions, determinism })
}

fn condition(text: &str) -> Option<Condition> {
    match text {
        "-" => Some(Condition::Free),
        "_" => Some(Condition::Is(Kind::Any)),
        _ => kind(text).map(Condition::Is),
    }
}

/// A function computes its outputs once, and can fail only in unifying them.
fn function_modes(arguments: &[Argument]) -> [Mode; 2] {
    let anything = Condition::Is(Kind::Any);
    let outputs_free = arguments.iter().map(|argument| match argument.role {
        Role::Output => Condition::Free,
        Role::Input | Role::Inspected => anything.clone(),
    });
    let det = Mode { conditions: outputs_free.collect(), determinism: Determinism::Det };
    [Mode { conditions: vec![anything; arguments.len()], determinism: Determinism::Semidet }, det]
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;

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
        assert!(msort.modes.contains(&Mode { conditions, determinism: Determinism::Det }));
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
