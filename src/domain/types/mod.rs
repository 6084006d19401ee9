//! Recursive types, together with freeness, linearity and which pairs of variables may share.

mod lattice;
mod node;
mod pairs;
mod text;

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

pub use lattice::Lattice;
pub use node::{Alternatives, Atomics, Compounds, Ty};

use super::set::Set;
use super::sharing::{Aliasing, Sharing};
use super::values::{Independent, Row};
use super::{Description, Domain, Mode, Outline, Values, tuple};
use crate::program::{Expr, Region, Var};
use pairs::Pairs;

/// The product of a type for each variable and their aliasing.
#[derive(Clone, Default)]
pub struct Types(Independent<Lattice>);

/// A pattern or a state. The two parts agree on which variables are ground.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Typing {
    types: Row<Ty>,
    aliasing: Aliasing<Pairs>,
}

impl Typing {
    /// The type of each variable.
    pub fn types(&self) -> &[Ty] {
        &self.types
    }

    /// Whether a variable is certainly unbound, and without constraints.
    pub fn is_free(&self, var: usize) -> bool {
        self.aliasing.free.contains(var)
    }

    /// Whether two variables may have a run-time variable in common.
    pub fn may_share(&self, left: usize, right: usize) -> bool {
        self.aliasing.sharing.sharers(&Set::single(left)).contains(right)
    }

    /// Whether no run-time variable occurs twice in a variable of a pattern.
    pub fn is_linear(&self, var: usize) -> bool {
        self.aliasing.linear.contains(var)
    }
}

impl Types {
    /// Tells the aliasing what the types have found. False if a free variable has a type.
    fn reduce(&self, state: &mut Typing) -> bool {
        let lattice = &self.0.0;
        let ground: Set =
            (0..state.types.len()).filter(|var| lattice.is_ground(state.types[*var])).collect();
        state.aliasing.sharing.ground(&ground);
        state.aliasing.free.iter().all(|var| state.types[var] == Ty::ANY)
    }
}

impl Domain for Types {
    type Pattern = Typing;
    type State = Typing;
    type Values = Lattice;

    const IS_CLOSED_UNDER_SUBSTITUTION: bool = false;
    const HAS_OUTLINES: bool = true;

    fn values(&mut self) -> &mut Lattice {
        self.0.values()
    }

    fn open(&mut self, pattern: &Typing, start: usize, width: usize) -> Typing {
        Typing {
            types: self.0.open(&pattern.types, start, width),
            aliasing: pattern.aliasing.open(start, width),
        }
    }

    fn close(&mut self, state: Typing, terms: &[Expr]) -> Option<Typing> {
        Some(Typing {
            aliasing: state.aliasing.project(terms)?,
            types: self.0.close(state.types, terms)?,
        })
    }

    fn join(&mut self, left: &Typing, right: &Typing) -> Typing {
        Typing {
            types: self.0.join(&left.types, &right.types),
            aliasing: left.aliasing.join(&right.aliasing),
        }
    }

    fn unify(&mut self, state: &mut Typing, left: &Expr, right: &Expr) -> bool {
        self.0.unify(&mut state.types, left, right) && {
            state.aliasing.unify(left, right);
            self.reduce(state)
        }
    }

    fn combine(&mut self, state: &mut Typing, args: &[Expr], answer: &Typing) -> bool {
        self.0.combine(&mut state.types, args, &answer.types)
            && state.aliasing.combine(args, &answer.aliasing)
            && self.reduce(state)
    }

    fn narrow(&mut self, state: &mut Typing, term: &Expr, value: Ty) -> bool {
        if self.values().is_ground(value) {
            state.aliasing.ground(&Set::of(term));
        }
        self.0.narrow(&mut state.types, term, value) && self.reduce(state)
    }

    fn value(&mut self, pattern: &Typing, index: usize) -> Ty {
        pattern.types[index]
    }

    fn describe(&mut self, pattern: &Typing, names: &[String]) -> Description {
        let lattice = self.values();
        let describe = |(at, ty): (usize, &Ty)| match pattern.is_free(at) {
            true => (Mode::Free, "var".to_owned()),
            false => (lattice.mode(*ty), lattice.text(*ty).unwrap_or_default()),
        };
        let (args, types): (Vec<Mode>, Vec<String>) =
            pattern.types.iter().enumerate().map(describe).unzip();
        let pairs = || pattern.aliasing.sharing.iter();
        let shown: Vec<String> =
            pairs().map(|[x, y]| format!("{}~{}", names[x], names[y])).collect();
        let nonground = pattern.aliasing.sharing.nonground().len();
        let text = match shown.len() {
            0 => tuple(&types),
            count if count > 3 && 2 * count == nonground * (nonground - 1) => {
                format!("{} all may share", tuple(&types))
            }
            _ => format!("{} may share {}", tuple(&types), shown.join(" ")),
        };
        let aliases = Some(pairs().map(|pair| pair.map(|at| at + 1)).collect());
        let linear = Some(pattern.aliasing.linear.numbers());
        Description { text, args, types: Some(types), aliases, linear, ..Description::default() }
    }

    fn fingerprint(&self, pattern: &Typing) -> u64 {
        let types = pattern.types.iter().map(|ty| self.0.0.fingerprint(*ty));
        types.fold(FxBuildHasher.hash_one(&pattern.aliasing), |all, ty| {
            FxBuildHasher.hash_one((all, ty))
        })
    }

    fn blur(&mut self, state: &mut Typing, terms: &[Expr]) {
        state.aliasing.blur(terms);
    }

    fn enter_region(&mut self, region: &Region) {
        self.values().enter_region(region);
    }

    fn outline(&mut self, pattern: &Typing, outline: Outline) -> Option<Typing> {
        let types = pattern.types.iter().map(|ty| self.values().outline(*ty, outline)).collect();
        Some(Typing { types, aliasing: pattern.aliasing.clone() })
    }

    fn is_free(&self, state: &Typing, var: Var) -> bool {
        state.is_free(var.index())
    }

    fn assume_free(&mut self, state: &mut Typing, var: Var) {
        state.aliasing.assume_free(var);
    }
}
