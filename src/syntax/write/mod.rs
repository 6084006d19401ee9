//! Terms to text.

mod spell;

use std::fmt::{Display, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::operators::{ARGUMENT_PRIORITY, CLAUSE_PRIORITY, Operator};
use super::{Atom, Constant, Dialect, Node, Operators, Term, VarId, chars};

/// Operators from this priority up, `=` and `:-` among them, have spaces around them.
const SPACED_PRIORITY: u16 = 700;

/// `term` on one line, quoted and without operators. A full stop can be put straight after it.
///
/// `variables` names the variables; one that it does not name is `_`, or `_1`, `_2`... if shared.
pub fn canonical(term: &Term, variables: &[Option<Atom>], dialect: Dialect) -> String {
    match term.as_atom() {
        Some(atom) if spell::is_symbolic(atom.as_str()) => spell::quote(atom.as_str(), '\''),
        _ => Writer::write(term, variables, dialect, None),
    }
}

/// `term` as a person would write it as an argument: quoted, and with the standard operators only,
/// so that it means the same wherever it is read. Variables are named as by [`canonical`].
pub fn pretty(term: &Term, variables: &[Option<Atom>]) -> String {
    pretty_in(term, variables, Dialect::Swi)
}

/// The same, for another Prolog to read.
pub fn pretty_in(term: &Term, variables: &[Option<Atom>], dialect: Dialect) -> String {
    Writer::write(term, variables, dialect, Some(Operators::standard()))
}

/// An atom in a form that reads as that atom next to any operator.
pub fn operand(atom: Atom) -> String {
    if Operators::new(Dialect::Swi).has(atom) || spell::is_symbolic(atom.as_str()) {
        format!("({atom})")
    } else {
        atom.to_string()
    }
}

/// A term with its full stop, which must not run into a symbol.
pub fn terminated(text: String) -> String {
    let last = text.char_indices().next_back().map_or("", |(at, _)| &text[at..]);
    let stop = if spell::is_symbolic(last) || last == "." { " ." } else { "." };
    text + stop
}

struct Writer<'a> {
    out: String,
    variables: &'a [Option<Atom>],
    /// The numbers given to variables that have no name but occur more than once.
    shared: FxHashMap<VarId, usize>,
    dialect: Dialect,
    operators: Option<&'static Operators>,
}

impl Writer<'_> {
    fn write(
        term: &Term,
        variables: &[Option<Atom>],
        dialect: Dialect,
        operators: Option<&'static Operators>,
    ) -> String {
        let shared = number_shared(term, variables);
        let mut writer = Writer { out: String::new(), variables, shared, dialect, operators };
        writer.term(term, ARGUMENT_PRIORITY);
        writer.out
    }

    fn term(&mut self, term: &Term, limit: u16) {
        match &term.node {
            Node::Var(var) => self.variable(*var),
            Node::Constant(Constant::Atom(atom)) => self.atom(*atom),
            Node::Constant(constant) => self.display(constant),
            Node::Compound(name, args) => match (self.operator(*name, args), &args[..]) {
                (Some(operator), _) => self.operation(*name, operator, args, limit),
                (None, [_, _]) if *name == Atom::cons() => self.list(term),
                (None, [inner]) if *name == Atom::curly() => {
                    self.out.push('{');
                    self.term(inner, CLAUSE_PRIORITY);
                    self.out.push('}');
                }
                (None, [tag, entries @ ..]) if *name == Atom::dict() && is_dict(tag, entries) => {
                    self.dict(tag, entries);
                }
                (None, _) => self.compound(*name, args),
            },
        }
    }

    fn variable(&mut self, var: VarId) {
        match (name_of(var, self.variables), self.shared.get(&var).copied()) {
            (Some(name), _) => self.out.push_str(name.as_str()),
            (None, Some(number)) => self.display(format_args!("_{number}")),
            (None, None) => self.out.push('_'),
        }
    }

    /// Only SWI-Prolog is sure to take letters beyond ASCII without quotes.
    fn atom(&mut self, atom: Atom) {
        if self.dialect.is_lenient() || atom.as_str().is_ascii() {
            self.display(atom);
        } else {
            self.out.push_str(&spell::quote(atom.as_str(), '\''));
        }
    }

    fn compound(&mut self, name: Atom, args: &[Term]) {
        if name == Atom::nil() {
            self.out.push_str("[]")
        } else {
            self.atom(name)
        }
        self.out.push('(');
        self.arguments(args);
        self.out.push(')');
    }

    fn list(&mut self, list: &Term) {
        let (elements, tail) = list.elements();
        self.out.push('[');
        self.arguments(elements);
        if !matches!(tail.node, Node::Constant(Constant::Nil)) {
            self.out.push('|');
            self.term(tail, ARGUMENT_PRIORITY);
        }
        self.out.push(']');
    }

    fn arguments<'t>(&mut self, args: impl IntoIterator<Item = &'t Term>) {
        for (index, arg) in args.into_iter().enumerate() {
            if index > 0 {
                self.out.push(',');
            }
            self.term(arg, ARGUMENT_PRIORITY);
        }
    }

    fn dict(&mut self, tag: &Term, entries: &[Term]) {
        self.word(tag);
        self.out.push('{');
        for (index, entry) in entries.chunks_exact(2).enumerate() {
            if index > 0 {
                self.out.push(',');
            }
            self.word(&entry[0]);
            self.out.push(':');
            self.apart(chars::is_symbol, |writer| writer.term(&entry[1], ARGUMENT_PRIORITY));
        }
        self.out.push('}');
    }

    /// A dict's tag or key, where any atom but a word needs quotes.
    fn word(&mut self, term: &Term) {
        match term.as_atom().filter(|atom| !spell::is_word(atom.as_str())) {
            Some(atom) => self.out.push_str(&spell::quote(atom.as_str(), '\'')),
            None => self.term(term, 0),
        }
    }

    /// The operator to write this compound with. `-(1)` has none, lest it be taken for a number.
    fn operator(&self, name: Atom, args: &[Term]) -> Option<Operator> {
        let roles = self.operators?.roles(name);
        match args {
            [operand] if !is_number(operand) => roles.prefix,
            [_, _] => roles.infix,
            _ => None,
        }
    }

    fn operation(&mut self, name: Atom, operator: Operator, args: &[Term], limit: u16) {
        if operator.priority > limit {
            self.out.push('(');
            self.operation(name, operator, args, operator.priority);
            return self.out.push(')');
        }
        let [left @ .., right] = args else { return };
        let is_spaced = operator.priority >= SPACED_PRIORITY || spell::is_word(name.as_str());
        if let [left] = left {
            self.operand(left, operator.left());
            if is_spaced && name != Atom::comma() {
                self.out.push(' ');
            }
        }
        self.out.push_str(name.as_str());
        if is_spaced {
            self.out.push(' ');
            return self.operand(right, operator.right());
        }
        // Touching a prefix operator, a bracket would start its arguments and a digit a number.
        let would_join =
            |c| chars::is_symbol(c) || (left.is_empty() && matches!(c, '(' | '{' | '0'..='9'));
        self.apart(would_join, |writer| writer.operand(right, operator.right()));
    }

    /// An atom that is an operator, or that could join one, has brackets as an operand.
    fn operand(&mut self, term: &Term, limit: u16) {
        let is_operator = |atom: &Atom| {
            spell::is_symbolic(atom.as_str()) || Operators::new(Dialect::Swi).roles(*atom).any()
        };
        match term.as_atom().filter(is_operator) {
            Some(atom) => self.display(format_args!("({atom})")),
            None => self.term(term, limit),
        }
    }

    /// Runs `write`, with a space before its text if the first character calls for one.
    fn apart(&mut self, needs_space: impl Fn(char) -> bool, write: impl FnOnce(&mut Self)) {
        let start = self.out.len();
        write(self);
        if self.out[start..].starts_with(needs_space) {
            self.out.insert(start, ' ');
        }
    }

    fn display(&mut self, value: impl Display) {
        write!(self.out, "{value}").expect("a string takes any text");
    }
}

fn name_of(var: VarId, variables: &[Option<Atom>]) -> Option<Atom> {
    variables.get(var.index()).copied().flatten()
}

/// Gives each unnamed variable that occurs twice a number `n` such that no variable is named `_n`.
fn number_shared(term: &Term, variables: &[Option<Atom>]) -> FxHashMap<VarId, usize> {
    let mut seen = FxHashSet::default();
    let repeated: Vec<VarId> = (term.subterms().filter_map(Term::as_var))
        .filter(|&var| name_of(var, variables).is_none() && !seen.insert(var))
        .collect();
    let mut numbers = FxHashMap::default();
    if !repeated.is_empty() {
        let taken: FxHashSet<usize> = (variables.iter().flatten())
            .filter_map(|name| name.as_str().strip_prefix('_')?.parse().ok())
            .collect();
        let mut free = (1..).filter(|number| !taken.contains(number));
        for var in repeated {
            numbers.entry(var).or_insert_with(|| free.next().unwrap_or_default());
        }
    }
    numbers
}

fn is_dict(tag: &Term, entries: &[Term]) -> bool {
    let is_key = |key: &Term| {
        matches!(key.node, Node::Constant(Constant::Atom(_) | Constant::Nil | Constant::Integer(_)))
    };
    (tag.as_var().is_some() || tag.as_atom().is_some())
        && entries.len().is_multiple_of(2)
        && entries.iter().step_by(2).all(is_key)
}

fn is_number(term: &Term) -> bool {
    use Constant::{BigInteger, Float, Integer, Rational};
    matches!(term.node, Node::Constant(Integer(_) | BigInteger(_) | Rational(_) | Float(_)))
}
