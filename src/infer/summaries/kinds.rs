//! From a type of the analysis to a kind that holds it, and is short enough to write down.

use crate::domain::Values;
use crate::domain::types::{Compounds, Lattice, Ty};
use crate::syntax::Constant;
use crate::system::{Kind, notation};

/// How deep functors nest in a kind.
const DEPTH: usize = 3;
/// How many atoms or functors a kind tells apart.
const CHOICES: usize = 4;

/// From the narrowest to the widest.
const CLASSES: [Kind; 11] = [
    Kind::Exactly(Constant::Nil),
    Kind::Natural,
    Kind::Integer,
    Kind::Float,
    Kind::Number,
    Kind::String,
    Kind::Atom,
    Kind::Atomic,
    Kind::Ground,
    Kind::Dict,
    Kind::Compound,
];

pub fn kind_of(lattice: &mut Lattice, ty: Ty) -> Kind {
    to_depth(lattice, ty, DEPTH)
}

fn to_depth(lattice: &mut Lattice, ty: Ty, depth: usize) -> Kind {
    let holds = |lattice: &mut Lattice, kind: &Kind| {
        let own = lattice.of_kind(kind);
        lattice.join(own, ty) == own
    };
    if depth > 0
        && holds(lattice, &Kind::List(Box::new(Kind::Any)))
        && let Some(element) = lattice.element(ty)
    {
        return Kind::List(Box::new(to_depth(lattice, element, depth - 1)));
    }
    let class = CLASSES
        .into_iter()
        .chain([Kind::Nonvar])
        .find(|class| holds(lattice, class))
        .unwrap_or(Kind::Any);
    match choices(lattice, ty, depth).as_deref() {
        Some([only]) => only.clone(),
        Some(choices) => Kind::Either(choices.into()),
        None => class,
    }
}

/// The atoms, the functors and the class of the other terms, if they are few.
fn choices(lattice: &mut Lattice, ty: Ty, depth: usize) -> Option<Vec<Kind>> {
    let node = lattice.alternatives(ty).clone();
    let names = || node.atoms.iter().copied().chain(node.cases().iter().map(|case| case.name));
    let is_short = (1..=CHOICES).contains(&names().count()) && names().all(notation::can_write);
    let is_listed =
        matches!(node.compounds, Compounds::Cases(_)) && (depth > 0 || node.cases().is_empty());
    (is_short && is_listed).then_some(())?;
    let mut choices: Vec<Kind> =
        node.atoms.iter().map(|atom| Kind::Exactly(Constant::Atom(*atom))).collect();
    choices.extend(lattice.unnamed(ty).map(|others| to_depth(lattice, others, 0)));
    for case in node.cases() {
        let args = (0..case.arity()).map(|at| {
            let arg = lattice.argument(ty, case.name, case.arity(), at)?;
            Some(to_depth(
                lattice,
                arg,
                if case.is_recursive(at) && case.arity() > 2 { 0 } else { depth - 1 },
            ))
        });
        choices.push(Kind::Term(case.name, args.collect::<Option<_>>()?));
    }
    Some(choices)
}
