//! Names for the arguments of a predicate, from its documentation and its heads.

use super::{Signature, Type};
use crate::load::{Clause, DeclaredMode, Predicate};
use crate::syntax::Term;

/// How many clauses are looked through.
const CLAUSES: usize = 16;

/// Gives each argument one name, the same in all the lines of its predicate.
pub fn give(predicate: &Predicate, mode: Option<&DeclaredMode>, lines: &mut [Signature]) {
    let Some(first) = lines.first() else { return };
    let mut names: Vec<String> = Vec::new();
    for (at, argument) in first.arguments.iter().enumerate() {
        let documented = mode.and_then(|mode| mode.arguments[at].name).map(|name| name.as_str());
        let heads = || {
            let clauses = predicate.clauses.iter().take(CLAUSES);
            clauses.filter_map(|clause| Some((clause, clause.head.callable()?.1.get(at)?)))
        };
        // The tail of a list is the best name for the list: `Xs` in `[X|Xs]`.
        let tails = heads().filter_map(|(clause, arg)| name(clause, arg.elements().1));
        let written = heads().filter_map(|(clause, arg)| name(clause, arg)).chain(tails);
        let mut candidates = documented.into_iter().chain(written).filter(|it| is_telling(it));
        let unused = candidates.clone().find(|name| !names.iter().any(|used| used == name));
        let stem = unused.or(candidates.next()).unwrap_or_else(|| by_type(&argument.ty));
        let mut spellings =
            [stem.to_owned()].into_iter().chain((2..).map(|n| format!("{stem}{n}")));
        names.extend(spellings.find(|spelling| !names.contains(spelling)));
    }
    for line in lines {
        line.arguments.iter_mut().zip(&names).for_each(|(it, name)| it.name.clone_from(name));
    }
}

fn name(clause: &Clause, term: &Term) -> Option<&'static str> {
    let name = (*clause.variables.get(term.as_var()?.index())?)?;
    Some(name.as_str().trim_start_matches('_'))
}

fn is_telling(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn by_type(ty: &Type) -> &'static str {
    match ty.name() {
        "list" => "List",
        "integer" | "float" | "number" => "N",
        "atom" | "oneof" => "Atom",
        "boolean" => "Bool",
        "string" => "String",
        "pair" => "Pair",
        _ => "Term",
    }
}
