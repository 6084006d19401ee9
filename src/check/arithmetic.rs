//! Which terms arithmetic can evaluate.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::domain::types::{Alternatives, Atomics, Compounds};
use crate::load::Project;
use crate::syntax::Atom;

/// For each arity, the functions of any version of any supported system.
const FUNCTIONS: [&str; 4] = [
    "cputime e epsilon inf infinite max_integer max_tagged_integer min_integer min_tagged_integer \
     nan pi random random_float realtime",
    "+ - \\ abs acos acosh acot acoth asin asinh atan atanh ceil ceiling cos cosh cot coth dec \
     denominator erf erfc eval exp float float_fractional_part float_integer_part floor inc \
     integer lgamma log log10 log2 lsb msb numerator popcount random rational rationalize round \
     sign sin sinh sqrt succ tan tanh trunc truncate",
    "* ** + - / // /\\ << >> \\/ ^ atan atan2 cmpr copysign div gcd getbit lcm log max maxr min \
     minr mod nexttoward plus rdiv rem roundtoward truncate xor",
    "powm",
];

/// Whether a functor is a function of the system's, or may be one that the program declares.
pub fn is_function(project: &Project, name: Atom, arity: usize) -> bool {
    static KNOWN: LazyLock<FxHashSet<(Atom, usize)>> = LazyLock::new(|| {
        let names = |(names, arity): (&'static str, usize)| {
            names.split_whitespace().map(move |name| (Atom::new(name), arity))
        };
        FUNCTIONS.into_iter().zip(0..).flat_map(names).collect()
    });
    let is_declared = || {
        let mut hooks = project.predicates.iter().filter(|predicate| predicate.is_hook);
        hooks.any(|predicate| (predicate.name, predicate.arity) == (name, arity + 1))
    };
    KNOWN.contains(&(name, arity)) || is_declared()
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
