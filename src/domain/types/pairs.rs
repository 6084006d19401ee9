//! Pair-sharing (Søndergaard): polynomial, so it needs no budget.

use crate::domain::set::{Images, Set};
use crate::domain::sharing::{Sets, Sharing};

/// For each variable, those that it may share with: itself among them, unless it is ground.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pairs(Sets);

impl Pairs {
    /// The pairs of different variables that may share.
    pub fn iter(&self) -> impl Iterator<Item = [usize; 2]> {
        self.0
            .iter()
            .enumerate()
            .flat_map(|(x, row)| row.iter().filter(move |y| x < *y).map(move |y| [x, y]))
    }

    fn connect(&mut self, left: &Set, right: &Set) {
        for (these, those) in [(left, right), (right, left)] {
            these.iter().for_each(|var| self.0[var].add(those));
        }
    }
}

impl Sharing for Pairs {
    fn open(&self, count: usize, width: usize) -> Pairs {
        Pairs(self.0.iter().cloned().chain((count..width).map(Set::single)).collect())
    }

    fn project(&self, terms: &[Set]) -> Pairs {
        let images = Images::of(terms);
        Pairs(terms.iter().map(|term| images.image(&self.sharers(term))).collect())
    }

    fn join(&self, other: &Pairs) -> Pairs {
        Pairs(self.0.iter().zip(&other.0).map(|(left, right)| left.union(right)).collect())
    }

    fn nonground(&self) -> Set {
        (0..self.0.len()).filter(|var| !self.0[*var].is_empty()).collect()
    }

    #[inline]
    fn sharers(&self, variables: &Set) -> Set {
        Set::union_of(variables.iter().map(|var| &self.0[var]))
    }

    fn ground(&mut self, variables: &Set) {
        for var in self.sharers(variables).iter() {
            match variables.contains(var) {
                true => self.0[var] = Set::default(),
                false => self.0[var].remove(variables),
            }
        }
    }

    fn merge(&mut self, sides: [&Set; 2], mixes: [bool; 2]) {
        let sharers = sides.map(|side| self.sharers(side));
        self.connect(&sharers[0], &sharers[1]);
        for (sharers, _) in sharers.iter().zip(mixes).filter(|(_, mixes)| *mixes) {
            self.connect(sharers, sharers);
        }
    }

    fn mix(&mut self, variables: &Set) {
        let sharers = self.sharers(variables);
        self.connect(&sharers, &sharers);
    }

    fn extend(&mut self, args: &[Set], answer: &Pairs, linear: &Set) {
        let sharers: Sets = args.iter().map(|arg| self.sharers(arg)).collect();
        for (at, partners) in answer.0.iter().enumerate().filter(|(at, _)| !sharers[*at].is_empty())
        {
            let partners = partners.iter().filter(|other| *other != at || !linear.contains(at));
            self.connect(&sharers[at], &Set::union_of(partners.map(|other| &sharers[other])));
        }
        // Variables of arguments that are independent now do not share.
        for (at, partners) in answer.0.iter().enumerate().filter(|(at, _)| !sharers[*at].is_empty())
        {
            let apart = Set::union_of(
                (0..args.len())
                    .filter(|other| !partners.contains(*other))
                    .map(|other| &args[other]),
            );
            for var in args[at].iter() {
                self.0[var].remove(&apart.minus(&Set::single(var)));
            }
        }
    }
}
