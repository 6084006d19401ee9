//! Which terms arithmetic can evaluate.

use crate::domain::types::{Alternatives, Atomics, Compounds};
use crate::load::{Key, Project};
use crate::syntax::Atom;
use crate::system;

/// Whether a functor is a function of the system's, or may be one that the program declares.
pub fn is_function(project: &Project, name: Atom, arity: usize) -> bool {
    system::is_function(name.as_str(), arity)
        || project.features.functions.contains(&Key { name, arity })
}

/// Whether some term of a type can be evaluated. A string or a list of one character can.
pub fn may_evaluate(project: &Project, ty: &Alternatives) -> bool {
    let is_evaluable = |name, arity| name == Atom::cons() || is_function(project, name, arity);
    ty.atomics.without(Atomics::NIL.with(Atomics::BLOB)) != Atomics::NONE
        || !ty.integers.is_empty()
        || !matches!(ty.compounds, Compounds::Cases(_))
        || ty.atoms.iter().any(|atom| is_function(project, *atom, 0))
        || ty.cases().iter().any(|case| is_evaluable(case.name, case.arity()))
}
