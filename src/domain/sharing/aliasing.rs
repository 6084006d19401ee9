//! Freeness and linearity, on top of any description of which variables may share.
//!
//! The rules for unification follow Hill, Zaffanella and Bagnara's for finite and rational trees,
//! but use linearity only where the two sides are independent. So they hold for cyclic terms.

use smallvec::SmallVec;

use crate::domain::set::Set;
use crate::program::{Expr, Var};

/// The variables of each of some terms.
pub type Sets = SmallVec<[Set; 8]>;

/// Which variables may have a run-time variable in common.
pub trait Sharing: Clone + Default {
    /// Adds new variables to the `count` that it has, up to `width` in all.
    fn open(&self, count: usize, width: usize) -> Self;
    fn project(&self, terms: &[Set]) -> Self;
    fn join(&self, other: &Self) -> Self;

    fn nonground(&self) -> Set;
    /// Those that may share with one of `variables`, the non-ground among these included.
    fn sharers(&self, variables: &Set) -> Set;

    fn ground(&mut self, variables: &Set);
    /// Unifies two non-ground terms. A side that `mixes` may have its own variables aliased.
    fn merge(&mut self, sides: [&Set; 2], mixes: [bool; 2]);
    /// The variables may have been aliased in any way.
    fn mix(&mut self, variables: &Set);
    /// A call has returned. The arguments that are ground now have been grounded already.
    fn extend(&mut self, args: &[Set], answer: &Self, linear: &Set);
}

/// Sharing, freeness and linearity of `count` variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Aliasing<S> {
    count: usize,
    pub sharing: S,
    /// Certainly unbound, and without constraints.
    pub free: Set,
    /// No variable occurs twice in them. In a pattern, the free and the ground are among them.
    pub linear: Set,
}

impl<S: Sharing> Aliasing<S> {
    pub fn open(&self, width: usize) -> Self {
        let new: Set = (self.count..width).collect();
        Aliasing {
            count: width,
            sharing: self.sharing.open(self.count, width),
            free: self.free.union(&new),
            linear: self.linear.union(&new),
        }
    }

    /// `None` if a variable has come to be both free and ground.
    pub fn project(&self, terms: &[Expr]) -> Option<Self> {
        let nonground = self.sharing.nonground();
        let positions = |holds: &dyn Fn(&Expr) -> bool| {
            (0..terms.len()).filter(|at| holds(&terms[*at])).collect()
        };
        self.free.is_subset(&nonground).then(|| Aliasing {
            count: terms.len(),
            sharing: self.sharing.project(&terms.iter().map(Set::of).collect::<Sets>()),
            free: positions(&|term| self.is_free(term)),
            linear: positions(&|term| self.is_linear(term, &nonground)),
        })
    }

    pub fn join(&self, other: &Self) -> Self {
        Aliasing {
            count: self.count,
            sharing: self.sharing.join(&other.sharing),
            free: self.free.intersection(&other.free),
            linear: self.linear.intersection(&other.linear),
        }
    }

    pub fn forget_modes(&mut self) {
        (self.free, self.linear) = Default::default();
    }

    pub fn are_apart(&self, left: &Expr, right: &Expr) -> bool {
        !self.sharing.sharers(&Set::of(left)).meets(&Set::of(right))
    }

    pub fn assume_free(&mut self, var: Var) {
        self.free.insert(var.index());
        self.linear.insert(var.index());
    }

    /// Binds the variables to ground terms.
    pub fn ground(&mut self, variables: &Set) {
        self.free = self.free.minus(&self.sharing.sharers(variables));
        self.sharing.ground(variables);
    }

    pub fn blur(&mut self, terms: &[Expr]) {
        let variables = terms.iter().fold(Set::default(), |all, term| all.union(&Set::of(term)));
        let sharers = self.sharing.sharers(&variables);
        if !sharers.is_empty() {
            (self.free, self.linear) = (self.free.minus(&sharers), self.linear.minus(&sharers));
            self.sharing.mix(&variables);
        }
    }

    pub fn entangle(&mut self) {
        let variables = self.sharing.nonground().minus(&self.free);
        if !variables.is_empty() {
            self.linear = self.linear.minus(&variables);
            self.sharing.mix(&variables);
        }
    }

    pub fn unify(&mut self, left: &Expr, right: &Expr) {
        let terms = [left, right];
        let variables = terms.map(Set::of);
        let sharers = variables.each_ref().map(|variables| self.sharing.sharers(variables));
        if sharers.iter().any(Set::is_empty) {
            return self.ground(&variables[0].union(&variables[1]));
        }
        let either = sharers[0].union(&sharers[1]);
        let is_free = terms.map(|term| self.is_free(term));
        let is_linear = terms.map(|term| self.is_linear(term, &either));
        let are_independent = !sharers[0].meets(&variables[1]);

        // Binding a free variable leaves the other side as it is, and puts one term in one place.
        let is_bound = [0, 1].map(|side| !is_free[1 - side]);
        let mixes = [0, 1]
            .map(|side| !(is_free[0] || is_free[1] || is_linear[1 - side] && are_independent));
        self.linear = self.linear.minus(&sharers[0].intersection(&sharers[1]));
        for side in [0, 1] {
            if is_bound[side] {
                self.free = self.free.minus(&sharers[side]);
            }
            if mixes[side] || is_bound[side] && !is_linear[1 - side] {
                self.linear = self.linear.minus(&sharers[side]);
            }
        }
        self.sharing.merge(variables.each_ref(), mixes);
    }

    pub fn combine(&mut self, args: &[Expr], answer: &Self) -> bool {
        let sets: Sets = args.iter().map(Set::of).collect();
        let of = |positions: &dyn Fn(usize) -> bool| {
            Set::union_of((0..args.len()).filter(|at| positions(*at)).map(|at| &sets[at]))
        };
        if answer.free.iter().any(|at| args[at].depth() > 0) {
            return false;
        }
        let still_free: Set =
            answer.free.iter().filter_map(|at| args[at].as_var()).map(Var::index).collect();
        let bound = self.sharing.sharers(&of(&|at| !answer.free.contains(at)));
        self.free = self.free.minus(&bound).union(&still_free);

        let nonground = answer.sharing.nonground();
        self.sharing.ground(&of(&|at| !nonground.contains(at)));
        // Only an argument that is not linear, or that shares with another, can bring a variable
        // twice into a term.
        let is_tangled = |at: usize| {
            !answer.linear.contains(at) || answer.sharing.sharers(&Set::single(at)).len() > 1
        };
        let tangled = self.sharing.sharers(&of(&is_tangled));
        self.linear = self
            .linear
            .minus(&tangled)
            .union(&of(&|at| answer.linear.contains(at)))
            .union(&self.free);
        self.sharing.extend(&sets, &answer.sharing, &answer.linear);
        true
    }

    fn is_free(&self, term: &Expr) -> bool {
        term.as_var().is_some_and(|var| self.free.contains(var.index()))
    }

    /// `nonground` holds at least the non-ground variables of the term.
    fn is_linear(&self, term: &Expr, nonground: &Set) -> bool {
        match term {
            Expr::Var(var) => {
                let var = var.index();
                !nonground.contains(var) || self.linear.contains(var) || self.free.contains(var)
            }
            _ => self.is_linear_after(term, nonground, &mut Set::default()),
        }
    }

    /// `taken` holds whatever may share with the variables to the left of the term.
    fn is_linear_after(&self, term: &Expr, nonground: &Set, taken: &mut Set) -> bool {
        match term {
            Expr::Var(var) if nonground.contains(var.index()) => {
                let is_linear = self.is_linear(term, nonground) && !taken.contains(var.index());
                *taken = taken.union(&self.sharing.sharers(&Set::single(var.index())));
                is_linear
            }
            Expr::Var(_) | Expr::Constant(_) => true,
            Expr::Compound(_, args) => {
                args.iter().all(|arg| self.is_linear_after(arg, nonground, taken))
            }
            Expr::Opaque(_) => !Set::of(term).meets(nonground),
        }
    }
}
