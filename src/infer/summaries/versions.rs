//! What holds of a predicate in two versions of its library.

use crate::domain::Values;
use crate::domain::types::Lattice;
use crate::infer::behaviour::Behaviour;
use crate::system::{Argument, Builtin, Condition, Determinism, Kind, Mode};

use super::kinds::kind_of;

pub fn join(mut own: Builtin, other: Builtin) -> Builtin {
    let mut lattice = Lattice::default();
    let mut either = |left: &Kind, right: &Kind| match [left, right].map(|it| lattice.of_kind(it)) {
        _ if left == right => left.clone(),
        [left, right] => {
            let both = lattice.join(left, right);
            kind_of(&mut lattice, both)
        }
    };
    for (Argument { kind, .. }, other) in own.arguments.iter_mut().zip(&other.arguments) {
        *kind = either(kind, &other.kind);
    }
    let common = own.modes.iter().filter_map(|mode| {
        let other = other.modes.iter().find(|it| it.conditions == mode.conditions)?;
        let results = mode.results.iter().zip(&other.results).map(|results| match results {
            (Condition::Is(left), Condition::Is(right)) => Condition::Is(either(left, right)),
            (Condition::Free, Condition::Free) => Condition::Free,
            _ => Condition::Is(Kind::Any),
        });
        let mut results: Vec<Condition> = results.collect();
        if results.iter().all(|result| *result == Condition::Is(Kind::Any)) {
            results.clear();
        }
        let counts = Behaviour::of(mode.determinism).join(Behaviour::of(other.determinism));
        let mode = Mode {
            conditions: mode.conditions.clone(),
            determinism: counts.determinism(),
            results,
        };
        (mode.determinism != Determinism::Nondet || !mode.results.is_empty()).then_some(mode)
    });
    own.modes = common.collect();
    own.flows.retain(|flow| other.flows.contains(flow));
    own.delays |= other.delays;
    own.recalls |= other.recalls;
    own.hands_out |= other.hands_out;
    own.unfollowed = own.unfollowed.or(other.unfollowed);
    own
}
