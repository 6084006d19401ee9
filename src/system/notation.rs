//! The lines that describe predicates. The first lines of `data/builtins.txt` explain them.

use std::fmt;

use super::{Argument, Builtin, Condition, Determinism, Flow, Kind, Mode, Positions, Role};
use crate::syntax::{Atom, Constant};

/// The kinds that are one word. Of two words for one kind, the first is written.
const WORDS: [(&str, Kind); 17] = [
    ("any", Kind::Any),
    ("nonvar", Kind::Nonvar),
    ("ground", Kind::Ground),
    ("path", Kind::Ground),
    ("stream", Kind::Ground),
    ("atomic", Kind::Atomic),
    ("atom", Kind::Atom),
    ("integer", Kind::Integer),
    ("natural", Kind::Natural),
    ("float", Kind::Float),
    ("number", Kind::Number),
    ("string", Kind::String),
    ("compound", Kind::Compound),
    ("dict", Kind::Dict),
    ("callable", Kind::Callable),
    ("evaluable", Kind::Evaluable),
    ("[]", Kind::Exactly(Constant::Nil)),
];

/// A word of a line, with what stands between the parentheses after it.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub name: &'static str,
    inside: &'static str,
}

impl Item {
    /// The first item of `text`, and the text after it.
    pub fn first(text: &'static str) -> Option<(Item, &'static str)> {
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

    /// What stands between its commas, but for those within further parentheses.
    pub fn arguments(self) -> impl Iterator<Item = &'static str> {
        let mut depth = 0;
        let is_comma = move |letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ',' && depth == 0
        };
        self.inside.split_terminator(is_comma).map(str::trim_start)
    }
}

/// Reads one line, or nothing if it is malformed.
pub fn parse(line: &'static str) -> Option<Builtin> {
    let (head, mut rest) = Item::first(line)?;
    let mut builtin = Builtin {
        name: head.name,
        arguments: head.arguments().map(argument).collect::<Option<_>>()?,
        ..Builtin::default()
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
        "hands_out" => builtin.hands_out = true,
        "recalls" => builtin.recalls = true,
        "checks" => builtin.checked = positions(property, arity)?,
        "needs" => builtin.inputs.push(positions(property, arity)?),
        "unread" => builtin.is_unread = true,
        "file" => builtin.names_a_file = true,
        "pure" => builtin.is_pure = true,
        "calls" => {
            let at = property.inside.parse::<usize>().ok()?.checked_sub(1);
            builtin.callbacks = Some(at.filter(|at| *at < arity)?)
        }
        "keyed" => builtin.is_keyed = true,
        "unfollowed" => builtin.unfollowed = Some(property.inside),
        "in_place" => {
            (builtin.changes_in_place, builtin.unfollowed) = (true, Some("changes a term in place"))
        }
        "function" => builtin.modes.extend(function_modes(&builtin.arguments)),
        "gives" => builtin.modes.last_mut()?.results = conditions(property, arity)?,
        "same" | "part" | "within" | "elements" | "copy" => {
            builtin.flows.push(flow(property, arity)?)
        }
        _ => builtin.modes.push(mode(property, arity)?),
    }
    Some(())
}

fn positions(property: Item, arity: usize) -> Option<Positions> {
    let bit = |number: &str| {
        Some(1 << number.parse::<usize>().ok()?.checked_sub(1).filter(|at| *at < arity)?)
    };
    property.arguments().map(bit).sum::<Option<u32>>().map(Positions)
}

fn argument(text: &'static str) -> Option<Argument> {
    let role = match text.bytes().next()? {
        b'+' => Role::Input,
        b'@' => Role::Inspected,
        b'?' => Role::Output,
        _ => return None,
    };
    Some(Argument { role, kind: kind(&text[1..])? })
}

fn kind(text: &'static str) -> Option<Kind> {
    if let Some((_, kind)) = WORDS.iter().find(|(word, _)| *word == text) {
        return Some(kind.clone());
    }
    if text == "text" {
        return Some(Kind::text());
    }
    if let Some(atom) = text.strip_prefix('\'') {
        return Some(Kind::Exactly(Constant::Atom(Atom::new(atom))));
    }
    let (item, "") = Item::first(text)? else { return None };
    let mut kinds: Vec<Kind> = item.arguments().map(kind).collect::<Option<_>>()?;
    match (item.name, &kinds[..]) {
        ("list", [_]) => Some(Kind::List(Box::new(kinds.pop()?))),
        ("either", [_, _, ..]) => Some(Kind::Either(kinds.into())),
        ("term", [Kind::Exactly(Constant::Atom(name)), args @ ..]) => {
            Some(Kind::Term(*name, args.into()))
        }
        _ => None,
    }
}

fn flow(property: Item, arity: usize) -> Option<Flow> {
    let position =
        |text: &str| text.parse::<usize>().ok()?.checked_sub(1).filter(|at| *at < arity.min(32));
    let positions: Vec<usize> = property.arguments().map(position).collect::<Option<_>>()?;
    let (&first, others) = positions.split_first()?;
    let wholes = Positions(others.iter().fold(0, |all, at| all | 1 << at));
    match (property.name, others) {
        ("same", [second]) => Some(Flow::Same(first, *second)),
        ("part", [_, ..]) => Some(Flow::Part { part: first, wholes }),
        ("within", [_, ..]) => Some(Flow::Within { part: first, wholes }),
        ("elements", [to]) => Some(Flow::Elements { from: first, to: *to }),
        ("copy", [to]) => Some(Flow::Copy { from: first, to: *to }),
        _ => None,
    }
}

fn mode(property: Item, arity: usize) -> Option<Mode> {
    let determinism = match property.name {
        "det" => Determinism::Det,
        "semidet" => Determinism::Semidet,
        "multi" => Determinism::Multi,
        "nondet" => Determinism::Nondet,
        "failure" => Determinism::Failure,
        _ => return None,
    };
    Some(Mode { conditions: conditions(property, arity)?, determinism, results: Vec::new() })
}

fn conditions(property: Item, arity: usize) -> Option<Vec<Condition>> {
    let conditions: Vec<_> = match property.inside {
        "" => vec![Condition::Is(Kind::Any); arity],
        _ => property.arguments().map(condition).collect::<Option<_>>()?,
    };
    (conditions.len() == arity).then_some(conditions)
}

fn condition(text: &'static str) -> Option<Condition> {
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
    let mode = |conditions, determinism| Mode { conditions, determinism, results: Vec::new() };
    [
        mode(vec![anything.clone(); arguments.len()], Determinism::Semidet),
        mode(outputs_free.collect(), Determinism::Det),
    ]
}

/// Whether an atom can stand in a line.
pub fn can_write(atom: Atom) -> bool {
    atom.as_str().chars().all(|it| it.is_ascii_graphic() && !"(),".contains(it))
}

/// The line for a derived description, without its name.
pub fn write(builtin: &Builtin) -> String {
    let arguments = builtin.arguments.iter().map(|argument| format!("?{}", argument.kind));
    let mut words = vec![item("", arguments)];
    for flow in &builtin.flows {
        if let Flow::Within { part, wholes } = flow {
            words.push(item("within", [*part].into_iter().chain(wholes.iter()).map(|at| at + 1)));
        }
    }
    for Mode { conditions, determinism, results } in &builtin.modes {
        words.push(item(determinism.as_str(), conditions));
        words.extend((!results.is_empty()).then(|| item("gives", results)));
    }
    words.extend(builtin.delays.then(|| "delays".to_owned()));
    words.extend(builtin.recalls.then(|| "recalls".to_owned()));
    words.extend(builtin.hands_out.then(|| "hands_out".to_owned()));
    words.extend(builtin.is_unread.then(|| "unread".to_owned()));
    words.extend(builtin.unfollowed.map(|reason| item("unfollowed", [reason])));
    words.join(" ")
}

fn item<T: fmt::Display>(name: &str, arguments: impl IntoIterator<Item = T>) -> String {
    let arguments: Vec<String> = arguments.into_iter().map(|it| it.to_string()).collect();
    format!("{name}({})", arguments.join(", "))
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&match self {
            Kind::Exactly(Constant::Atom(atom)) => format!("'{}", atom.as_str()),
            Kind::List(element) => item("list", [element]),
            Kind::Either(kinds) => item("either", kinds),
            Kind::Term(name, kinds) => {
                item("term", [&Kind::Exactly(Constant::Atom(*name))].into_iter().chain(kinds))
            }
            _ => WORDS.iter().find(|(_, kind)| kind == self).map_or("atomic", |it| it.0).to_owned(),
        })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Condition::Free => formatter.write_str("-"),
            Condition::Is(Kind::Any) => formatter.write_str("_"),
            Condition::Is(kind) => kind.fmt(formatter),
        }
    }
}
