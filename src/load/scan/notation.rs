//! The operators and flags in force, and how they differ from a dialect's own.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::load::terms::{is_nil, members, unqualified};
use crate::syntax::{Atom, Constant, Dialect, Node, OperatorKind, Settings, Term};

/// The flags that change how text is read.
const SYNTAX_FLAGS: [&str; 7] = [
    "allow_dot_in_atom",
    "allow_variable_name_as_functor",
    "back_quotes",
    "character_escapes",
    "double_quotes",
    "rational_syntax",
    "var_prefix",
];

/// What Ciao and older systems write declarations with: priority, kind, names.
const DECLARATION_OPERATORS: [(u16, &str, &str); 9] = [
    (1150, "fx", "entry qmode mode pred calls success comp prop regtype det"),
    (1150, "fx", "dynamic discontiguous multifile public initialization"),
    (1160, "fx", "trust check checked"),
    (1100, "xfx", "#"),
    (978, "xfx", "::"),
    (975, "xfx", "=>"),
    (950, "xfy", "&"),
    (550, "xfy", ":"),
    (200, "fy", "? @"),
];

/// Parallel conjunction, and what DEC-10 Prolog had.
const CLAUSE_OPERATORS: [(u16, &str, &str); 3] =
    [(950, "xfy", "&"), (1150, "fx", "mode"), (900, "fy", "spy nospy")];

/// What XPCE declares for the text of a class.
const CLASS_OPERATORS: [(u16, &str, &str); 8] = [
    (1200, "xfx", ":-> :<-"),
    (910, "xfy", "::"),
    (250, "yfx", "?"),
    (200, "fy", "@"),
    (150, "xf", "..."),
    (125, "xf", "?"),
    (100, "xf", "*"),
    (100, "xfx", ".."),
];

/// One operator, as `op/3` declares it.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub priority: u16,
    /// Such as `xfx`.
    pub kind: &'static str,
    pub name: Atom,
    /// Declared for `user` or `system`, from which every module inherits.
    pub is_global: bool,
}

/// The reader's settings, with a record of what was changed in them.
#[derive(Clone)]
pub struct Notation {
    pub settings: Settings,
    pub changes: Arc<Changes>,
    /// What `push_prolog_flag` has put aside: flags by number, and their values unless unchanged.
    pushed: Vec<(usize, Option<Atom>)>,
}

/// The departures from a dialect's own operators and flags.
#[derive(Clone, Default)]
pub struct Changes {
    operators: FxHashMap<(Atom, Position), (u16, &'static str)>,
    flags: [Option<Atom>; SYNTAX_FLAGS.len()],
}

/// A name can be an operator once in each position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    Prefix,
    Infix,
    Postfix,
}

/// The terms that two notations may read differently.
pub enum Difference {
    /// Those in which one of these names occurs.
    Names(FxHashSet<Atom>),
    Everything,
}

impl Operator {
    pub fn new((priority, kind, name): (u16, &'static str, &str)) -> Operator {
        Operator { priority, kind, name: Atom::new(name), is_global: false }
    }

    /// The operators of a term `op(Priority, Kind, Names)`; none for any other term.
    pub fn declared_by(term: &Term) -> Vec<Operator> {
        let Some(("op", [priority, kind, names])) = term.parts() else { return Vec::new() };
        let (Node::Constant(Constant::Integer(priority @ 0..=1200)), Some(kind)) =
            (&priority.node, kind.as_atom())
        else {
            return Vec::new();
        };
        let (outer, names) = unqualified(names);
        let names = if is_nil(names) { vec![names] } else { members(names) };
        let operator = |name| {
            let (module, name) = unqualified(name);
            Some(Operator {
                priority: *priority as u16,
                kind: kind.as_str(),
                name: if is_nil(name) { Atom::new("[]") } else { name.as_atom()? },
                is_global: matches!(module.or(outer).map(Atom::as_str), Some("user" | "system")),
            })
        };
        names.into_iter().filter_map(operator).collect()
    }

    /// The operators that declarations such as `:- pred` and `:- mode` need.
    pub fn of_declarations() -> Vec<Operator> {
        Operator::listed(&DECLARATION_OPERATORS)
    }

    /// The operators that the clauses of other Prologs use without declaring them.
    pub fn of_clauses() -> Vec<Operator> {
        Operator::listed(&CLAUSE_OPERATORS)
    }

    pub fn of_classes() -> Vec<Operator> {
        Operator::listed(&CLASS_OPERATORS)
    }

    fn listed(table: &[(u16, &'static str, &str)]) -> Vec<Operator> {
        let row = |&(priority, kind, names): &(u16, &'static str, &str)| {
            Vec::from_iter(names.split(' ').map(|name| Operator::new((priority, kind, name))))
        };
        table.iter().flat_map(row).collect()
    }
}

impl Notation {
    pub fn new(dialect: Dialect) -> Notation {
        Notation { settings: Settings::new(dialect), changes: Arc::default(), pushed: Vec::new() }
    }

    /// What a new module starts with under this notation: its operators, but not its flags.
    pub fn inherited(&self) -> Notation {
        let mut settings = Settings::new(self.settings.dialect);
        settings.operators = self.settings.operators.clone();
        let changes = Changes { operators: self.changes.operators.clone(), ..Changes::default() };
        Notation { settings, changes: Arc::new(changes), pushed: Vec::new() }
    }

    /// Takes back the operators that it has in common with another.
    pub fn forget_operators(&mut self, other: &Changes) {
        let changes = Arc::make_mut(&mut self.changes);
        let own = std::mem::take(&mut changes.operators).into_iter();
        let kept = own.filter(|(key, value)| other.operators.get(key) != Some(value));
        self.settings.operators = Settings::new(self.settings.dialect).operators;
        self.extend(kept.map(|((name, _), (priority, kind))| Operator {
            priority,
            kind,
            name,
            is_global: false,
        }));
    }

    /// Declares an operator, or says why it cannot be one.
    pub fn define(&mut self, operator: Operator) -> Result<(), String> {
        let Operator { priority, kind, name, .. } = operator;
        let parsed =
            OperatorKind::parse(kind).ok_or_else(|| format!("`{kind}` is no kind of operator"))?;
        self.settings.operators.define(priority, parsed, name)?;
        let position = match kind {
            "fx" | "fy" => Position::Prefix,
            "xf" | "yf" => Position::Postfix,
            _ => Position::Infix,
        };
        Arc::make_mut(&mut self.changes).operators.insert((name, position), (priority, kind));
        Ok(())
    }

    /// Declares those of the operators that are valid.
    pub fn extend(&mut self, operators: impl IntoIterator<Item = Operator>) {
        for operator in operators {
            self.define(operator).ok();
        }
    }

    /// Follows `set_prolog_flag/2`, if the flag bears on reading.
    pub fn set_flag(&mut self, flag: &Term, value: &Term) {
        if let (Some(at), Some(value)) = (syntax_flag(flag), value.as_atom()) {
            self.settings.set_flag(SYNTAX_FLAGS[at], value.as_str());
            Arc::make_mut(&mut self.changes).flags[at] = Some(value);
        }
    }

    pub fn push_flag(&mut self, flag: &Term) {
        self.pushed.extend(syntax_flag(flag).map(|at| (at, self.changes.flags[at])));
    }

    pub fn pop_flag(&mut self, flag: &Term) {
        let last = self.pushed.iter().rposition(|(at, _)| Some(*at) == syntax_flag(flag));
        let Some((at, value)) = last.map(|last| self.pushed.remove(last)) else { return };
        Arc::make_mut(&mut self.changes).flags[at] = value;
        let mut settings = Settings::new(self.settings.dialect);
        settings.operators = self.settings.operators.clone();
        for (flag, value) in SYNTAX_FLAGS.iter().zip(self.changes.flags) {
            value.inspect(|value| settings.set_flag(flag, value.as_str()));
        }
        self.settings = settings;
    }
}

/// Whether a goal changes how the text after it is read.
pub fn changes_syntax(goal: &Term) -> bool {
    match goal.parts() {
        Some(("set_prolog_flag" | "push_prolog_flag" | "create_prolog_flag", [flag, _, ..])) => {
            syntax_flag(flag).is_some()
        }
        parts => matches!(parts, Some(("op", [_, _, _]) | ("char_conversion", [_, _]))),
    }
}

/// Whether a flag changes how text is read in all modules, and not only in the one that sets it.
pub fn is_global_flag(flag: &Term) -> bool {
    syntax_flag(flag).is_some_and(|at| SYNTAX_FLAGS[at].starts_with("allow_"))
}

fn syntax_flag(flag: &Term) -> Option<usize> {
    let flag = unqualified(flag).1.as_atom()?;
    SYNTAX_FLAGS.iter().position(|known| *known == flag.as_str())
}

impl Changes {
    pub fn declares(&self, infix: Atom) -> bool {
        self.operators.contains_key(&(infix, Position::Infix))
    }

    pub fn difference(&self, other: &Changes) -> Difference {
        let names: FxHashSet<Atom> =
            self.names_unlike(other).chain(other.names_unlike(self)).collect();
        // These leave no atom in the term that was read with them.
        let is_punctuation = |name: &Atom| matches!(name.as_str(), "[]" | "{}" | "|" | "-" | ".");
        if self.flags != other.flags || names.iter().any(is_punctuation) {
            return Difference::Everything;
        }
        Difference::Names(names)
    }

    fn names_unlike(&self, other: &Changes) -> impl Iterator<Item = Atom> {
        let unlike =
            self.operators.iter().filter(|(key, value)| other.operators.get(key) != Some(value));
        unlike.map(|((name, _), _)| *name)
    }
}

impl Difference {
    pub fn affects(&self, term: &Term) -> bool {
        let Difference::Names(names) = self else { return true };
        !names.is_empty()
            && term.subterms().filter_map(Term::callable).any(|(name, _)| names.contains(&name))
    }
}
