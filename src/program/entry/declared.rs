//! The calls that a declared mode allows.

use crate::load::{ArgumentMode, DeclaredArgument, DeclaredMode, Project};
use crate::program::{Entry, EntryArgument, Expr};
use crate::syntax::{Atom, Constant, Node, Term};
use crate::system::Kind;

impl Entry {
    /// The calls that the PlDoc lines of exports describe, in the order of their predicates.
    pub(in crate::program) fn of_exports(project: &Project) -> Vec<Entry> {
        let mut modes = project.documented_modes().to_vec();
        modes.retain(|it| project.predicates[it.predicate].is_exported);
        modes.iter().map(|mode| Entry::of_declared(project, mode)).collect()
    }

    /// The call that a mode describes, with its outputs unbound. A grammar rule's lists are any.
    pub fn of_declared(project: &Project, mode: &DeclaredMode) -> Entry {
        let arguments = mode.arguments.iter().map(EntryArgument::of_declared).collect();
        Entry { arguments, span: mode.span, ..Entry::any(project, mode.predicate) }
    }
}

impl EntryArgument {
    fn of_declared(argument: &DeclaredArgument) -> EntryArgument {
        let kind = argument.type_term.as_ref().map_or(Kind::Any, kind_of_type);
        EntryArgument::Is(match (argument.mode, kind) {
            (ArgumentMode::Output | ArgumentMode::Unbound, _) => return EntryArgument::Free,
            (ArgumentMode::Either | ArgumentMode::Inspected, _) => Kind::Any,
            (ArgumentMode::Ground, kind) => grounded(kind),
            (_, Kind::Any) => Kind::Nonvar,
            (_, kind) => kind,
        })
    }
}

fn grounded(kind: Kind) -> Kind {
    match kind {
        Kind::List(element) => Kind::List(Box::new(grounded(*element))),
        _ if kind.is_ground() => kind,
        _ => Kind::Ground,
    }
}

/// A kind that contains a type of `library(error)` or of Ciao. Of an unknown type it says nothing.
pub fn kind_of_type(term: &Term) -> Kind {
    let list = |element| Kind::List(Box::new(element));
    let is_integer = |term: &Term| matches!(term.node, Node::Constant(Constant::Integer(_)));
    match term.parts().unwrap_or(("any", &[])) {
        ("integer" | "int" | "code" | "negative_integer", []) => Kind::Integer,
        ("nonneg" | "nnegint" | "positive_integer", []) => Kind::Natural,
        ("boolean" | "bool", []) => Kind::Either(
            ["false", "true"].map(|it| Kind::Exactly(Constant::Atom(Atom::new(it)))).into(),
        ),
        ("between", [low, high]) if is_integer(low) && is_integer(high) => Kind::Integer,
        ("number" | "num" | "rational", []) | ("between", [_, _]) => Kind::Number,
        ("float" | "flt", []) => Kind::Float,
        ("atom" | "atm" | "char" | "symbol" | "encoding", []) => Kind::Atom,
        ("atomic" | "constant" | "stream", []) => Kind::Atomic,
        ("string", []) => Kind::String,
        ("pair", []) => Kind::Term(Atom::new("-"), [Kind::Any, Kind::Any].into()),
        ("compound" | "dict", []) => Kind::Compound,
        ("callable", []) => Kind::Callable,
        ("ground" | "gnd" | "text", []) => Kind::Ground,
        ("nonvar", []) => Kind::Nonvar,
        ("list" | "proper_list", []) => list(Kind::Any),
        ("list" | "proper_list" | "list_of", [element]) => list(kind_of_type(element)),
        ("codes", []) => list(Kind::Integer),
        ("chars", []) => list(Kind::Atom),
        ("oneof", [choices]) => one_of(choices),
        _ => Kind::Any,
    }
}

fn one_of(choices: &Term) -> Kind {
    let kinds = choices.elements().0.into_iter().map(|choice| match choice.node {
        Node::Constant(constant) => Kind::of(constant),
        _ => Kind::Any,
    });
    kinds.reduce(|left, right| left.or(&right)).unwrap_or(Kind::Any)
}

/// A kind that holds the type of a `must_be/2`. The other names for types mean nothing there.
pub fn checked_kind(ty: &Expr) -> Option<Kind> {
    let (Expr::Constant(Constant::Atom(name)) | Expr::Compound(name, _)) = ty else { return None };
    Some(match (name.as_str(), ty) {
        ("list", Expr::Compound(_, element)) if element.len() == 1 => {
            Kind::List(Box::new(checked_kind(&element[0]).unwrap_or(Kind::Any)))
        }
        ("oneof", Expr::Compound(_, choices)) if choices.len() == 1 => {
            let (choices, Expr::Constant(Constant::Nil)) = choices[0].elements() else {
                return None;
            };
            any_of(choices.into_iter().map(Expr::as_atom).collect::<Option<Vec<_>>>()?)?
        }
        (_, Expr::Compound(..)) => return None,
        ("list", _) => Kind::List(Box::new(Kind::Any)),
        ("integer" | "negative_integer", _) => Kind::Integer,
        ("nonneg" | "positive_integer", _) => Kind::Natural,
        ("float", _) => Kind::Float,
        ("string", _) => Kind::String,
        ("text", _) => Kind::Ground,
        ("codes", _) => Kind::List(Box::new(Kind::Integer)),
        ("chars", _) => Kind::List(Box::new(Kind::Atom)),
        ("number", _) => Kind::Number,
        ("atom", _) => Kind::Atom,
        ("boolean", _) => any_of(["false", "true"].map(Atom::new))?,
        ("atomic", _) => Kind::Atomic,
        ("compound", _) => Kind::Compound,
        ("callable", _) => Kind::Callable,
        ("ground", _) => Kind::Ground,
        ("nonvar", _) => Kind::Nonvar,
        _ => return None,
    })
}

fn any_of(atoms: impl IntoIterator<Item = Atom>) -> Option<Kind> {
    let kinds: Box<[Kind]> =
        atoms.into_iter().map(|it| Kind::Exactly(Constant::Atom(it))).collect();
    (!kinds.is_empty()).then_some(Kind::Either(kinds))
}
