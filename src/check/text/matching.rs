//! Comparing terms as they are written.

use rustc_hash::FxHashMap;

use crate::syntax::{Atom, Node, Term, VarId};

/// Whether `special` is an instance of `general`.
pub fn subsumes(general: &Term, special: &Term) -> bool {
    let mut values: FxHashMap<VarId, &Term> = FxHashMap::default();
    agree(general, special, &mut |var, term| is_same(values.entry(var).or_insert(term), term))
}

/// The same, if no variable of `general` stood twice in it.
pub fn has_shape_of(general: &Term, special: &Term) -> bool {
    agree(general, special, &mut |_, _| true)
}

pub fn is_same(left: &Term, right: &Term) -> bool {
    agree(left, right, &mut |var, term| term.as_var() == Some(var))
}

/// False only if two terms have different functors in some place.
pub fn may_unify(left: &Term, right: &Term) -> bool {
    let is_open = |node: &Node| match node {
        Node::Compound(name, _) => [Atom::dict(), Atom::quasi_quotation()].contains(name),
        other => matches!(other, Node::Var(_)),
    };
    compare(left, right, &mut |left, right| {
        (is_open(&left.node) || is_open(&right.node)).then_some(true)
    })
}

/// Whether two terms have the same structure, down to the variables of the first.
fn agree<'t>(left: &Term, right: &'t Term, meets: &mut dyn FnMut(VarId, &'t Term) -> bool) -> bool {
    compare(left, right, &mut |left, right| Some(meets(left.as_var()?, right)))
}

/// Goes through two terms side by side, but for the pairs that `decide` has an answer for.
fn compare<'t>(
    left: &Term,
    right: &'t Term,
    decide: &mut dyn FnMut(&Term, &'t Term) -> Option<bool>,
) -> bool {
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        match (decide(left, right), &left.node, &right.node) {
            (Some(true), ..) => {}
            (None, Node::Constant(a), Node::Constant(b)) if a == b => {}
            (None, Node::Compound(f, xs), Node::Compound(g, ys))
                if f == g && xs.len() == ys.len() =>
            {
                pending.extend(xs.iter().zip(ys.iter()).rev());
            }
            _ => return false,
        }
    }
    true
}
