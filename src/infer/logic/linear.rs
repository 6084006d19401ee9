//! Linear inequalities, decided by Fourier–Motzkin elimination.
//!
//! Over the reals that is exact. Inequalities over integers are tightened at each step, which
//! finds that nothing lies between `N > 0` and `N < 1`, but may still miss a contradiction.

use smallvec::{SmallVec, smallvec};

use super::TermId;

/// A system that grows past so many inequalities is given up.
const SIZE_LIMIT: usize = 256;

/// A number that depends on the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantity {
    /// What arithmetic makes of a term.
    Value(TermId),
    /// The place of a term in the standard order, which embeds in the rationals.
    Rank(TermId),
}

/// A constant plus multiples of quantities.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    /// Sorted, and without a factor of 0.
    pub(super) multiples: SmallVec<[(Quantity, i128); 2]>,
    pub(super) constant: i128,
}

/// A sum is positive, or unless it is strict, zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub(super) sum: Sum,
    pub(super) is_strict: bool,
}

/// For each quantity in the order of elimination, the inequalities that bounded it then.
pub(super) type Bounds = Vec<(Quantity, Vec<Constraint>)>;

/// What elimination has found.
pub(super) enum Solved {
    Contradiction,
    Consistent(Bounds),
    TooLarge,
}

impl Sum {
    pub fn constant(constant: i128) -> Sum {
        Sum { constant, ..Sum::default() }
    }

    pub fn of(quantity: Quantity) -> Sum {
        Sum { multiples: smallvec![(quantity, 1)], constant: 0 }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.multiples.is_empty().then_some(self.constant)
    }

    /// `own * self + factor * other`, unless that overflows.
    pub fn combine(&self, own: i128, other: &Sum, factor: i128) -> Option<Sum> {
        let mix = |a: i128, b: i128| {
            let mixed = a.checked_mul(own)?.checked_add(b.checked_mul(factor)?)?;
            (mixed != i128::MIN).then_some(mixed)
        };
        let mut quantities: SmallVec<[Quantity; 4]> =
            self.quantities().chain(other.quantities()).collect();
        quantities.sort_unstable();
        quantities.dedup();
        let mut sum = Sum::constant(mix(self.constant, other.constant)?);
        for quantity in quantities {
            let factor = mix(self.factor(quantity), other.factor(quantity))?;
            sum.multiples.extend((factor != 0).then_some((quantity, factor)));
        }
        Some(sum)
    }

    pub(super) fn quantities(&self) -> impl Iterator<Item = Quantity> {
        self.multiples.iter().map(|(quantity, _)| *quantity)
    }

    pub(super) fn factor(&self, quantity: Quantity) -> i128 {
        self.multiples.iter().find(|(own, _)| *own == quantity).map_or(0, |(_, factor)| *factor)
    }
}

impl Constraint {
    /// `low < high`, or unless it is strict, `low =< high`.
    pub fn below(low: &Sum, high: &Sum, is_strict: bool) -> Option<Constraint> {
        Some(Constraint { sum: high.combine(1, low, -1)?, is_strict })
    }

    /// Whether it holds, if it has no quantities.
    pub(super) fn truth(&self) -> Option<bool> {
        self.sum.as_constant().map(|constant| constant >= i128::from(self.is_strict))
    }

    /// The same with the least factors; over integers, not strict and with the bound rounded.
    fn reduced(mut self, is_integer: &impl Fn(Quantity) -> bool) -> Constraint {
        let Constraint { sum, is_strict } = &mut self;
        let mut divisor = sum.multiples.iter().fold(0, |all, (_, factor)| gcd(all, *factor));
        if sum.quantities().all(is_integer) {
            sum.constant -= i128::from(std::mem::take(is_strict));
        } else {
            divisor = gcd(divisor, sum.constant);
        }
        if divisor > 1 {
            sum.multiples.iter_mut().for_each(|(_, factor)| *factor /= divisor);
            sum.constant = sum.constant.div_euclid(divisor);
        }
        self
    }

    /// What a lower and an upper bound of a quantity say without it.
    fn resolve(lower: &Constraint, upper: &Constraint, quantity: Quantity) -> Option<Constraint> {
        let (up, down) = (lower.sum.factor(quantity), -upper.sum.factor(quantity));
        let common = gcd(up, down);
        let sum = lower.sum.combine(down / common, &upper.sum, up / common)?;
        Some(Constraint { sum, is_strict: lower.is_strict || upper.is_strict })
    }
}

/// Eliminates one quantity after another.
pub(super) fn solve(mut new: Vec<Constraint>, is_integer: &impl Fn(Quantity) -> bool) -> Solved {
    let (mut system, mut bounds) = (Vec::new(), Bounds::new());
    loop {
        for constraint in new.drain(..) {
            match constraint.truth() {
                Some(true) => {}
                Some(false) => return Solved::Contradiction,
                None => add(&mut system, constraint.reduced(is_integer)),
            }
        }
        // Reals go first, so that what they imply of integers is tightened.
        let quantities = system.iter().flat_map(|constraint| constraint.sum.quantities());
        let Some(quantity) = quantities.min_by_key(|quantity| is_integer(*quantity)) else {
            return Solved::Consistent(bounds);
        };
        let own: Vec<Constraint> =
            system.extract_if(.., |constraint| constraint.sum.factor(quantity) != 0).collect();
        let side = |sign| own.iter().filter(move |it| it.sum.factor(quantity).signum() == sign);
        for (lower, upper) in side(1).flat_map(|lower| side(-1).map(move |upper| (lower, upper))) {
            match Constraint::resolve(lower, upper, quantity) {
                Some(resolved) if system.len() + new.len() < SIZE_LIMIT => new.push(resolved),
                _ => return Solved::TooLarge,
            }
        }
        bounds.push((quantity, own));
    }
}

/// Of two bounds on the same sum, keeps the stronger.
fn add(system: &mut Vec<Constraint>, new: Constraint) {
    let slack = |constraint: &Constraint| (constraint.sum.constant, !constraint.is_strict);
    match system.iter_mut().find(|known| known.sum.multiples == new.sum.multiples) {
        Some(known) if slack(&new) < slack(known) => *known = new,
        Some(_) => {}
        None => system.push(new),
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.saturating_abs() } else { gcd(b, a % b) }
}
