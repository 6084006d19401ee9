//! The names of the arguments in a line.

use super::{Signature, Type};
use crate::load::{PredicateId, Project};

/// Gives each argument one name, the same in all the lines of its predicate.
pub fn give(project: &Project, id: PredicateId, lines: &mut [Signature]) {
    let Some(Signature { arguments, .. }) = lines.first() else { return };
    let names = project
        .first_argument_names(id, arguments.len(), |at| by_type(&arguments[at].ty).to_owned());
    for line in lines {
        line.arguments.iter_mut().zip(&names).for_each(|(it, name)| it.name.clone_from(name));
    }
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
