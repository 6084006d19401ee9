//! Types and calls, in a programmer's words.

use super::checker::Checker;
use crate::analysis::{NodeId, Site};
use crate::check::wording::{argument, listed};
use crate::domain::Values;
use crate::domain::types::{Alternatives, Atomics, Case, Compounds, Lattice, Ty, Typing};
use crate::program::Var;
use crate::syntax::{Atom, Constant, Node, Term};
use crate::system::Kind;

/// More atoms, integers or functors than this are not named.
const NAMED: usize = 3;

/// From the widest to the narrowest: one of a class, and several.
const CLASSES: [(Atomics, &str, &str); 8] = [
    (Atomics::ATOMIC, "an atomic term", "atomic terms"),
    (Atomics::NUMBER, "a number", "numbers"),
    (Atomics::INTEGER, "an integer", "integers"),
    (Atomics::FLOAT, "a float", "floats"),
    (Atomics::RATIONAL, "a fraction", "fractions"),
    (Atomics::ATOM.with(Atomics::NIL), "an atom", "atoms"),
    (Atomics::STRING, "a string", "strings"),
    (Atomics::BLOB, "a stream", "streams"),
];

/// `an integer or a list of atoms`.
pub fn of_type(lattice: &mut Lattice, ty: Ty) -> String {
    match ty {
        Ty::ANY => return "any term".to_owned(),
        Ty::GROUND => return "a ground term".to_owned(),
        _ => {}
    }
    let node = lattice.alternatives(ty).clone();
    if node.atomics == Atomics::ATOMIC && node.compounds == Compounds::Any {
        return "bound".to_owned();
    }
    let has_cell = node.cases().iter().any(|case| case.name == Atom::cons());
    let class = |(one, _): (&str, _)| match node.range().filter(|_| one == "an integer") {
        Some(range) if range.low == range.high => format!("the integer {}", range.low),
        Some(range) if range.low > 0 => "a positive integer".to_owned(),
        Some(range) if range.high < 0 => "a negative integer".to_owned(),
        _ => one.to_owned(),
    };
    let mut words: Vec<String> = classes(&node, true).map(class).collect();
    if node.atoms.len() <= NAMED {
        words.extend(node.atoms.iter().map(|atom| format!("`{atom}`")));
    }
    let has_nil = node.atomics.has(Atomics::NIL) && !node.atomics.has(Atomics::ATOM);
    words.extend((has_nil && !has_cell).then(|| "`[]`".to_owned()));
    if has_cell {
        let element = lattice.element(ty).filter(|it| ![Ty::ANY, Ty::GROUND].contains(it));
        let elements = element.and_then(|it| plural(lattice.alternatives(it)));
        let list = if has_nil { "a list" } else { "a non-empty list" };
        words.push(elements.map_or(list.to_owned(), |it| format!("{list} of {it}")));
    }
    let others: Vec<&Case> = node.cases().iter().filter(|case| case.name != Atom::cons()).collect();
    if matches!(node.compounds, Compounds::Dicts { .. }) {
        words.push("a dict".to_owned());
    } else if others.len() > NAMED || !matches!(node.compounds, Compounds::Cases(_)) {
        words.push("a compound term".to_owned());
    } else {
        words.extend(others.into_iter().map(of_case));
    }
    words.dedup();
    listed(&words, "or")
}

/// The classes that a type has members of. With `names_atoms`, not that of a few atoms.
fn classes(
    node: &Alternatives,
    names_atoms: bool,
) -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut left = node.atomics;
    if left.meets(Atomics::INTEGER) || !node.integers.is_empty() {
        left = left.with(Atomics::INTEGER);
    }
    if left.has(Atomics::ATOM) || node.atoms.len() > if names_atoms { NAMED } else { 0 } {
        left = left.with(Atomics::ATOM).with(Atomics::NIL);
    }
    CLASSES.into_iter().filter_map(move |(class, one, several)| {
        left.has(class).then(|| left = left.without(class)).map(|()| (one, several))
    })
}

fn plural(node: &Alternatives) -> Option<&'static str> {
    match classes(node, false).collect::<Vec<_>>()[..] {
        [(_, several)] if node.compounds == Compounds::default() => Some(several),
        _ => None,
    }
}

fn of_case(case: &Case) -> String {
    match (case.name.as_str(), case.arity()) {
        _ if case.name == Atom::dict() || case.is_dict() => "a dict".to_owned(),
        (name @ ("-" | "+" | "*" | "/" | ":" | "=" | "|" | ","), 2) => format!("a term `_{name}_`"),
        (_, arity) => format!("a term `{}({})`", case.name, vec!["_"; arity].join(",")),
    }
}

/// The plural of the class of a written term; `None` for a variable.
pub fn class_of(term: &Term) -> Option<&'static str> {
    Some(match &term.node {
        Node::Var(_) => return None,
        Node::Constant(Constant::Atom(_)) => "atoms",
        Node::Constant(Constant::String(_)) => "strings",
        Node::Constant(Constant::Nil) => "lists",
        Node::Constant(_) => "numbers",
        Node::Compound(name, _) if *name == Atom::cons() => "lists",
        Node::Compound(..) => "compound terms",
    })
}

/// Whether a type has a term of a [`class_of`].
pub fn has_class(node: &Alternatives, class: &str) -> bool {
    let has_case = |is_list| {
        !matches!(node.compounds, Compounds::Cases(_))
            || node.cases().iter().any(|case| (case.name == Atom::cons()) == is_list)
    };
    match class {
        "atoms" => node.atomics.has(Atomics::ATOM) || !node.atoms.is_empty(),
        "strings" => node.atomics.has(Atomics::STRING),
        "numbers" => node.atomics.meets(Atomics::NUMBER) || !node.integers.is_empty(),
        "lists" => node.atomics.has(Atomics::NIL) || has_case(true),
        _ => has_case(false),
    }
}

/// A term of a kind, with its article.
pub fn of_kind(kind: &Kind) -> String {
    let words = match kind {
        Kind::Any | Kind::Nonvar => "a bound term",
        Kind::Ground => "a ground term",
        Kind::Atomic => "an atomic term",
        Kind::Atom => "an atom",
        Kind::Integer => "an integer",
        Kind::Natural => "an integer that is not negative",
        _ if *kind == Kind::text() => "text",
        Kind::Either(kinds) if kinds.len() <= NAMED => {
            return listed(&Vec::from_iter(kinds.iter().map(of_kind)), "or");
        }
        Kind::Exactly(Constant::Atom(atom)) => return format!("`{atom}`"),
        Kind::Exactly(_) | Kind::Term(..) | Kind::Either(_) => "a term of another kind",
        Kind::Float => "a float",
        Kind::Number => "a number",
        Kind::String => "a string",
        Kind::Compound => "a compound term",
        Kind::Dict => "a dict",
        Kind::Callable => "a goal",
        Kind::Evaluable => "a number",
        Kind::List(element) if **element == Kind::Any => "a list",
        Kind::List(element) => return format!("a list in which each is {}", of_kind(element)),
    };
    words.to_owned()
}

impl Checker<'_> {
    /// What one variable of a pattern is.
    pub fn type_words(&mut self, typing: &Typing, var: usize) -> String {
        match typing.is_free(var) {
            true => "unbound".to_owned(),
            false => of_type(self.semantics.lattice(), typing.types()[var]),
        }
    }

    /// `len/2 with argument 1 a list of atoms and argument 2 unbound`.
    pub fn call_words(&mut self, node: NodeId) -> Option<String> {
        let (project, id) = (self.project, self.predicate(node)?);
        let typing = self.arguments(node, self.call_id(node))?;
        let known = (0..typing.types().len())
            .filter(|at| typing.is_free(*at) || typing.types()[*at] != Ty::ANY);
        let each = |at| format!("{} {}", argument(project, id, at), self.type_words(&typing, at));
        let (name, known) =
            (crate::check::wording::name_of(project, id), Vec::from_iter(known.map(each)));
        Some(if known.is_empty() { name } else { format!("{name} with {}", listed(&known, "and")) })
    }

    /// What the source calls a variable of a goal: its name between back quotes, or for one of the
    /// lists of a grammar rule, which it is.
    pub fn variable_words(&self, step: Site, var: Var) -> Option<String> {
        let goal = self.goal(step);
        let (id, at) = self.program.clauses[goal.clause].source?;
        let (predicate, var) =
            (&self.project.predicates[id], goal.frame.scope.get(var.index())?.index());
        let clause = &predicate.clauses[at];
        let name = (*clause.variables.get(var)?).map(|name| format!("`{}`", name.as_str()));
        name.or_else(|| {
            let is_it = |term: &Term| term.as_var().is_some_and(|it| it.index() == var);
            Some(
                predicate
                    .name_of_list(clause.head.callable()?.1.iter().position(is_it)?)?
                    .to_owned(),
            )
        })
    }
}
