//! Sets of variables.

use crate::program::Expr;

/// Behind a thin pointer, which keeps a set to two words.
type High = Vec<u64>;

/// A set of small numbers. One that stays below 64 needs no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set {
    low: u64,
    /// The further words, without zeros at the end.
    high: Option<Box<High>>,
}

impl Set {
    #[inline]
    pub fn single(member: usize) -> Set {
        let mut set = Set::default();
        set.insert(member);
        set
    }

    /// The variables of a term.
    #[inline]
    pub fn of(term: &Expr) -> Set {
        let mut set = Set::default();
        match term {
            Expr::Var(var) => set.insert(var.index()),
            _ => term.each_var(&mut |var| set.insert(var.index())),
        }
        set
    }

    #[inline]
    pub fn union_of<'a>(sets: impl IntoIterator<Item = &'a Set>) -> Set {
        let mut all = Set::default();
        for set in sets {
            all.low |= set.low;
            if let Some(words) = &set.high {
                let high = all.high.get_or_insert_default();
                high.resize(high.len().max(words.len()), 0);
                high.iter_mut().zip(words.iter()).for_each(|(all, word)| *all |= word);
            }
        }
        all
    }

    #[inline]
    pub fn insert(&mut self, member: usize) {
        match (member / 64).checked_sub(1) {
            None => self.low |= 1 << member,
            Some(word) => self.insert_high(word, member % 64),
        }
    }

    #[cold]
    fn insert_high(&mut self, word: usize, bit: usize) {
        let high = self.high.get_or_insert_default();
        high.resize(high.len().max(word + 1), 0);
        high[word] |= 1 << bit;
    }

    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        self.word(member / 64) >> (member % 64) & 1 == 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_none()
    }

    pub fn len(&self) -> usize {
        self.high().iter().fold(self.low.count_ones(), |sum, word| sum + word.count_ones()) as usize
    }

    #[inline]
    pub fn meets(&self, other: &Set) -> bool {
        self.low & other.low != 0 || self.high().iter().zip(other.high()).any(|(a, b)| a & b != 0)
    }

    #[inline]
    pub fn is_subset(&self, other: &Set) -> bool {
        self.low & !other.low == 0
            && self.high().iter().zip(1..).all(|(word, at)| word & !other.word(at) == 0)
    }

    #[inline]
    pub fn add(&mut self, other: &Set) {
        match other.high {
            None => self.low |= other.low,
            Some(_) => *self = self.union(other),
        }
    }

    #[inline]
    pub fn remove(&mut self, other: &Set) {
        match other.high {
            None => self.low &= !other.low,
            Some(_) => *self = self.minus(other),
        }
    }

    #[inline]
    pub fn union(&self, other: &Set) -> Set {
        self.zip(other, |a, b| a | b)
    }

    #[inline]
    pub fn intersection(&self, other: &Set) -> Set {
        self.zip(other, |a, b| a & b)
    }

    #[inline]
    pub fn minus(&self, other: &Set) -> Set {
        self.zip(other, |a, b| a & !b)
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let (mut word, mut base, mut rest) = (self.low, 0, self.high().iter());
        std::iter::from_fn(move || {
            while word == 0 {
                (word, base) = (*rest.next()?, base + 64);
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(base + bit)
        })
    }

    /// The members as people count them, from 1.
    pub fn numbers(&self) -> Vec<usize> {
        self.iter().map(|member| member + 1).collect()
    }

    #[inline]
    fn high(&self) -> &[u64] {
        self.high.as_deref().map_or(&[], Vec::as_slice)
    }

    #[inline]
    fn word(&self, at: usize) -> u64 {
        if at == 0 { self.low } else { self.high().get(at - 1).copied().unwrap_or(0) }
    }

    #[inline]
    fn zip(&self, other: &Set, combine: fn(u64, u64) -> u64) -> Set {
        let is_small = self.high.is_none() && other.high.is_none();
        let high = if is_small { None } else { self.zip_high(other, combine) };
        Set { low: combine(self.low, other.low), high }
    }

    #[cold]
    fn zip_high(&self, other: &Set, combine: fn(u64, u64) -> u64) -> Option<Box<High>> {
        let word = |at| combine(self.word(at), other.word(at));
        let last = (1..=self.high().len().max(other.high().len())).rfind(|at| word(*at) != 0)?;
        Some(Box::new((1..=last).map(word).collect()))
    }
}

/// Takes many sets of variables to the positions of the terms that they meet.
#[expect(clippy::large_enum_variant, reason = "it stays on the stack, and is nearly always `Few`")]
pub enum Images {
    /// By variable, where both variables and positions fit into one word.
    Few([u64; 64]),
    Many(Vec<Set>),
}

impl Images {
    #[inline]
    pub fn of(terms: &[Set]) -> Images {
        if terms.len() <= 64 && terms.iter().all(|term| term.high.is_none()) {
            let mut positions = [0; 64];
            for (at, term) in terms.iter().enumerate() {
                bits(term.low).for_each(|var| positions[var] |= 1 << at);
            }
            return Images::Few(positions);
        }
        let mut positions = Vec::new();
        for (at, term) in terms.iter().enumerate() {
            for var in term.iter() {
                positions.resize(positions.len().max(var + 1), Set::default());
                positions[var].insert(at);
            }
        }
        Images::Many(positions)
    }

    #[inline]
    pub fn image(&self, variables: &Set) -> Set {
        match self {
            Images::Few(positions) => Set {
                low: bits(variables.low).fold(0, |all, var| all | positions[var]),
                high: None,
            },
            Images::Many(sets) => Set::union_of(variables.iter().filter_map(|var| sets.get(var))),
        }
    }
}

/// The bits that are set in a word.
#[inline]
fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize % 64);
        word &= word.wrapping_sub(1);
        bit
    })
}

impl FromIterator<usize> for Set {
    #[inline]
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Set {
        let mut set = Set::default();
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}
