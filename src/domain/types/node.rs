//! What a type is made of.

use smallvec::SmallVec;

use crate::syntax::{Atom, dict_keys};

/// An interned, non-empty type: its number, and in the lowest bit whether it is ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ty(u32);

impl Ty {
    pub const ANY: Ty = Ty::new(0, false);
    pub const GROUND: Ty = Ty::new(1, true);
    /// Within a spine, the spine itself.
    pub(super) const SELF: Ty = Ty(u32::MAX);

    pub(super) const fn new(number: usize, is_ground: bool) -> Ty {
        Ty((number as u32) << 1 | is_ground as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn is_ground(self) -> bool {
        self.0 & 1 == 1
    }
}

/// Whole classes of terms without arguments, as bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Atomics(pub(super) u16);

impl Atomics {
    /// An unbound variable. Only [`Ty::ANY`] has it, since types are closed under substitution.
    pub const VAR: Atomics = Atomics(1);
    pub const ZERO: Atomics = Atomics(2);
    pub const FLOAT: Atomics = Atomics(4);
    /// A rational number that is no integer.
    pub const RATIONAL: Atomics = Atomics(8);
    pub const ATOM: Atomics = Atomics(16);
    pub const NIL: Atomics = Atomics(32);
    pub const STRING: Atomics = Atomics(64);
    /// A stream, a clause reference or the like.
    pub const BLOB: Atomics = Atomics(128);
    pub const POSITIVE: Atomics = Atomics(256);
    pub const NEGATIVE: Atomics = Atomics(512);

    pub const NONE: Atomics = Atomics(0);
    pub const NATURAL: Atomics = Atomics::ZERO.with(Atomics::POSITIVE);
    pub const INTEGER: Atomics = Atomics::NATURAL.with(Atomics::NEGATIVE);
    pub const NUMBER: Atomics = Atomics::INTEGER.with(Atomics::FLOAT).with(Atomics::RATIONAL);
    pub const ATOMIC: Atomics = Atomics(1023).without(Atomics::VAR);

    pub const fn with(self, other: Atomics) -> Atomics {
        Atomics(self.0 | other.0)
    }

    pub const fn without(self, other: Atomics) -> Atomics {
        Atomics(self.0 & !other.0)
    }

    pub const fn has(self, other: Atomics) -> bool {
        self.0 & other.0 == other.0
    }

    pub const fn meets(self, other: Atomics) -> bool {
        self.0 & other.0 != 0
    }
}

/// A type as a union by principal functor.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Alternatives {
    pub atomics: Atomics,
    /// Sorted; none if `atomics` has all atoms.
    pub atoms: SmallVec<[Atom; 2]>,
    /// Sorted; none of a sign that `atomics` has.
    pub integers: SmallVec<[i32; 4]>,
    pub compounds: Compounds,
}

/// The compound terms of a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Compounds {
    /// Sorted by name and arity.
    Cases(Vec<Case>),
    /// The dicts with any keys.
    Dicts {
        is_ground: bool,
    },
    Ground,
    Any,
}

/// The terms with one functor. Use [`crate::domain::Values::argument`] for the types of their
/// arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub name: Atom,
    /// A spine at each recursive position, and a plain type at each other.
    pub(super) args: SmallVec<[Ty; 4]>,
    /// The recursive positions, as bits.
    pub(super) recursive: u64,
}

impl Default for Compounds {
    fn default() -> Compounds {
        Compounds::Cases(Vec::new())
    }
}

impl Compounds {
    /// Whether it has no compound that is not a dict.
    pub fn are_dicts(&self) -> bool {
        match self {
            Compounds::Cases(cases) => cases.iter().all(Case::is_dict),
            Compounds::Dicts { .. } => true,
            Compounds::Ground | Compounds::Any => false,
        }
    }

    pub(super) fn are_ground(&self) -> bool {
        match self {
            Compounds::Cases(cases) => {
                cases.iter().flat_map(|case| &case.args).all(|arg| arg.is_ground())
            }
            Compounds::Dicts { is_ground } => *is_ground,
            Compounds::Ground => true,
            Compounds::Any => false,
        }
    }

    /// All compounds that are dicts, or ground, or both, or neither.
    pub(super) fn all(are_dicts: bool, is_ground: bool) -> Compounds {
        match (are_dicts, is_ground) {
            (true, _) => Compounds::Dicts { is_ground },
            (false, true) => Compounds::Ground,
            (false, false) => Compounds::Any,
        }
    }
}

impl Alternatives {
    pub(super) fn of(atomics: Atomics, compounds: Compounds) -> Alternatives {
        Alternatives { atomics, compounds, ..Alternatives::default() }
    }

    /// The functors, unless it has all.
    pub fn cases(&self) -> &[Case] {
        match &self.compounds {
            Compounds::Cases(cases) => cases,
            _ => &[],
        }
    }

    pub(super) fn cases_mut(&mut self) -> &mut [Case] {
        match &mut self.compounds {
            Compounds::Cases(cases) => cases,
            _ => &mut [],
        }
    }

    pub(super) fn case(&self, name: Atom, arity: usize) -> Option<&Case> {
        self.cases().iter().find(|case| case.name == name && case.arity() == arity)
    }
}

impl Case {
    pub fn arity(&self) -> usize {
        self.args.len()
    }

    pub fn is_dict(&self) -> bool {
        dict_keys(self.name).is_some()
    }

    pub fn is_recursive(&self, at: usize) -> bool {
        at < 64 && self.recursive >> at & 1 == 1
    }

    pub(super) fn functor(&self) -> (Atom, usize) {
        (self.name, self.arity())
    }
}
