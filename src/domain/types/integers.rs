//! The integers of a type: for each sign a few constants, or all.

use super::node::{Alternatives, Atomics};
use crate::domain::Range;

/// With more constants of one sign, a type has all. To count both signs together would leave two
/// types without a least upper bound.
const CONSTANTS: usize = 4;

const SIGNS: [(Atomics, Range); 3] = [
    (Atomics::NEGATIVE, Range::NEGATIVE),
    (Atomics::ZERO, Range::only(0)),
    (Atomics::POSITIVE, Range::POSITIVE),
];

fn sign(integer: i64) -> Atomics {
    SIGNS[(integer.signum() + 1) as usize].0
}

impl Alternatives {
    pub(super) fn of_integer(integer: i64) -> Alternatives {
        match i32::try_from(integer) {
            Ok(small) if small != 0 => {
                Alternatives { integers: [small][..].into(), ..Default::default() }
            }
            _ => Alternatives { atomics: sign(integer), ..Default::default() },
        }
    }

    pub fn has_integer(&self, integer: i64) -> bool {
        self.atomics.has(sign(integer))
            || self.integers.iter().any(|own| i64::from(*own) == integer)
    }

    /// The least range that holds its integers, if it has any.
    pub fn range(&self) -> Option<Range> {
        let signs =
            SIGNS.iter().filter(|(sign, _)| self.atomics.has(*sign)).map(|(_, range)| *range);
        signs.chain(self.integers.iter().map(|it| Range::only((*it).into()))).reduce(Range::hull)
    }

    /// Its integers, unless they are endlessly many.
    pub fn listed_integers(&self) -> Option<Vec<i64>> {
        let zero = self.atomics.has(Atomics::ZERO).then_some(0);
        let mut all: Vec<i64> = self.integers.iter().map(|it| i64::from(*it)).chain(zero).collect();
        all.sort_unstable();
        (!self.atomics.meets(Atomics::POSITIVE.with(Atomics::NEGATIVE))).then_some(all)
    }

    /// Adds the constants of another, whose `atomics` it has already.
    pub(super) fn add_integers(&mut self, other: &[i32]) {
        self.integers.extend_from_slice(other);
        self.integers.sort_unstable();
        self.integers.dedup();
        for (class, _) in SIGNS {
            if self.integers.iter().filter(|it| sign((**it).into()) == class).count() > CONSTANTS {
                self.atomics = self.atomics.with(class);
            }
        }
        let atomics = self.atomics;
        self.integers.retain(|it| !atomics.has(sign((*it).into())));
    }

    /// Drops the constants and the signs that are outside a range.
    pub(super) fn keep_integers(&mut self, range: Range) {
        self.integers.retain(|it| range.meets(Range::only((*it).into())));
        for (class, _) in SIGNS.iter().filter(|(_, own)| !own.meets(range)) {
            self.atomics = self.atomics.without(*class);
        }
    }

    /// If it has an integer, it has all. So it does if it has a fraction, since `rational` has both.
    pub(super) fn forget_integers(&mut self) {
        if self.range().is_some() || self.atomics.has(Atomics::RATIONAL) {
            self.atomics = self.atomics.with(Atomics::INTEGER);
            self.integers.clear();
        }
    }
}
