//! Set-sharing (Jacobs and Langen), alone and with freeness and linearity.

mod aliasing;
mod groups;

pub(super) use aliasing::{Aliasing, Sets, Sharing};

use super::ground::Groundness;
use super::set::Set;
use super::{Description, Domain, Mode, Overflow, tuple};
use crate::program::{Expr, Var};
use groups::Groups;

/// `shfr` if `FREENESS`, else `sharing`. The latter knows new variables to be free within one
/// step, but its patterns do not.
#[derive(Clone, Default)]
pub struct SetSharing<const FREENESS: bool> {
    groundness: Groundness,
    has_overflowed: bool,
}

impl<const FREENESS: bool> SetSharing<FREENESS> {
    fn finish(&mut self, mut pattern: Aliasing<Groups>) -> Aliasing<Groups> {
        self.has_overflowed |= pattern.sharing.take_overflow();
        if !FREENESS {
            pattern.forget_modes();
        }
        pattern
    }
}

impl<const FREENESS: bool> Domain for SetSharing<FREENESS> {
    type Pattern = Aliasing<Groups>;
    type State = Aliasing<Groups>;
    type Values = Groundness;

    const IS_CLOSED_UNDER_SUBSTITUTION: bool = false;
    const OVERFLOW: Overflow = Overflow::Coarsens;

    fn values(&mut self) -> &mut Groundness {
        &mut self.groundness
    }

    fn open(&mut self, pattern: &Self::Pattern, width: usize) -> Self::State {
        pattern.open(width)
    }

    fn close(&mut self, mut state: Self::State, terms: &[Expr]) -> Option<Self::Pattern> {
        self.has_overflowed |= state.sharing.take_overflow();
        state.project(terms).map(|pattern| self.finish(pattern))
    }

    fn join(&mut self, left: &Self::Pattern, right: &Self::Pattern) -> Self::Pattern {
        self.finish(left.join(right))
    }

    fn unify(&mut self, state: &mut Self::State, left: &Expr, right: &Expr) -> bool {
        state.unify(left, right);
        true
    }

    fn combine(&mut self, state: &mut Self::State, args: &[Expr], answer: &Self::Pattern) -> bool {
        state.combine(args, answer)
    }

    fn narrow(&mut self, state: &mut Self::State, term: &Expr, is_ground: bool) -> bool {
        if is_ground {
            state.ground(&Set::of(term));
        }
        true
    }

    fn value(&mut self, pattern: &Self::Pattern, index: usize) -> bool {
        !pattern.sharing.nonground().contains(index)
    }

    fn describe(&mut self, pattern: &Self::Pattern, names: &[String]) -> Description {
        let nonground = pattern.sharing.nonground();
        let mode = |at| match (nonground.contains(at), pattern.free.contains(at)) {
            (false, _) => Mode::Ground,
            (true, true) => Mode::Free,
            (true, false) => Mode::Any,
        };
        let args: Vec<Mode> = (0..names.len()).map(mode).collect();
        let (sharing, cliques) = pattern.sharing.numbers();
        let named = |set: &Vec<usize>| {
            format!(
                "[{}]",
                set.iter().map(|at| names[at - 1].as_str()).collect::<Vec<_>>().join(",")
            )
        };
        let mut text = tuple(&args.iter().map(|mode| mode.as_str()).collect::<Vec<_>>());
        for (label, sets) in [("sharing", &sharing), ("cliques", &cliques)] {
            if !sets.is_empty() {
                text +=
                    &format!(" {label} [{}]", sets.iter().map(named).collect::<Vec<_>>().join(","));
            }
        }
        let merely_linear = pattern.linear.intersection(&nonground).minus(&pattern.free);
        if !merely_linear.is_empty() {
            text += &format!(" linear {}", named(&merely_linear.numbers()));
        }
        let linear = FREENESS.then(|| pattern.linear.numbers());
        Description {
            text,
            args,
            sharing: Some(sharing),
            cliques,
            linear,
            ..Description::default()
        }
    }

    fn blur(&mut self, state: &mut Self::State, terms: &[Expr]) {
        state.blur(terms);
    }

    fn entangle(&mut self, state: &mut Self::State) {
        state.entangle();
    }

    fn is_free(&self, state: &Self::State, var: Var) -> bool {
        state.free.contains(var.index())
    }

    fn are_apart(&self, state: &Self::State, left: &Expr, right: &Expr) -> bool {
        state.are_apart(left, right)
    }

    fn assume_free(&mut self, state: &mut Self::State, var: Var) {
        state.assume_free(var);
    }

    fn take_overflow(&mut self) -> bool {
        std::mem::take(&mut self.has_overflowed)
    }
}
