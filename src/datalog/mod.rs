//! Evaluation of any set of rules over lattice-valued relations. Knows nothing of Prolog, calls or
//! magic.
//!
//! A relation maps each key to the values that it holds. What rules compute is left to an
//! [`Interpretation`], which also decides whether a new value is held besides the old ones or
//! joined with them.

mod reference;
mod semi_naive;
#[cfg(test)]
mod tests;

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use reference::naive;
pub use semi_naive::semi_naive;

/// The meaning of the functions in a set of rules. All must be monotone.
pub trait Interpretation {
    type Relation: Copy + Ord + Hash + 'static;
    /// Keys and values.
    type Value: Copy + Ord + Hash + Default + 'static;
    type Function: Copy;

    /// A number for each relation; they should be dense.
    fn index(&self, relation: Self::Relation) -> usize;

    /// Work on relations of lower rank is done first. Any ranking gives the same result; one in
    /// which a relation comes after those that it is joined with gives it with least waste.
    fn rank(&self, relation: Self::Relation) -> u32;

    /// The key and value for the head of a [`Body::Copy`].
    fn map(
        &mut self,
        function: Self::Function,
        key: Self::Value,
        value: Self::Value,
    ) -> Option<(Self::Value, Self::Value)>;

    /// The key that a value on the left of a [`Body::Join`] asks for on the right.
    fn lookup(&mut self, function: Self::Function, left: Self::Value) -> Option<Self::Value>;

    /// The value for the head of a [`Body::Join`].
    fn combine(
        &mut self,
        function: Self::Function,
        left: Self::Value,
        right: Self::Value,
    ) -> Option<Self::Value>;

    /// Puts a new value among those held for a key. Returns the value that is new there, if any.
    fn insert(
        &mut self,
        relation: Self::Relation,
        held: &mut Held<Self::Value>,
        new: Self::Value,
    ) -> Option<Self::Value>;
}

/// `head :- body`, with a function that makes the head's columns from the body's.
pub struct Rule<I: Interpretation> {
    pub head: I::Relation,
    pub function: I::Function,
    pub body: Body<I::Relation>,
}

/// The relations that a rule reads.
#[derive(Clone, Copy)]
pub enum Body<R> {
    /// `head(map(default, default)).`
    Fact,
    /// `head(map(K, V)) :- body(K, V).`
    Copy(R),
    /// `head(K, combine(V, W)) :- left(K, V), right(lookup(V), W).`
    Join(R, R),
}

pub type Held<V> = SmallVec<[V; 2]>;

/// The least model of a set of rules.
pub struct Model<I: Interpretation> {
    pub facts: FxHashMap<(I::Relation, I::Value), Held<I::Value>>,
    pub rounds: u64,
}

impl<I: Interpretation> Model<I> {
    fn new() -> Self {
        Model { facts: FxHashMap::default(), rounds: 0 }
    }

    /// Returns the value that is new for the key, if any.
    fn insert(
        &mut self,
        interpretation: &mut I,
        relation: I::Relation,
        key: I::Value,
        value: I::Value,
    ) -> Option<I::Value> {
        interpretation.insert(relation, self.facts.entry((relation, key)).or_default(), value)
    }

    fn holds(&self, relation: I::Relation, key: I::Value, value: I::Value) -> bool {
        self.facts.get(&(relation, key)).is_some_and(|held| held.contains(&value))
    }
}
