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

pub use reference::naive;
pub use semi_naive::semi_naive;

use crate::id::id;
use crate::keyed::{Held, Keyed};

id! {
    /// A relation of a rule set.
    Relation
}

/// The meaning of the functions in a set of rules. All must be monotone.
pub trait Interpretation {
    /// Keys and values.
    type Value: Copy + Ord + Hash + Default + 'static;
    type Function: Copy;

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
        relation: Relation,
        held: &mut Held<Self::Value>,
        new: Self::Value,
    ) -> Option<Self::Value>;
}

/// Rules, over as many relations as there are ranks.
pub struct RuleSet<F> {
    pub rules: Vec<Rule<F>>,
    /// Work on relations of lower rank is done first. Any ranking gives the same result; one in
    /// which a relation comes after those that it is joined with gives it with least waste.
    pub ranks: Vec<u32>,
}

/// `head :- body`, with a function that makes the head's columns from the body's.
#[derive(Clone, Copy)]
pub struct Rule<F> {
    pub head: Relation,
    pub function: F,
    pub body: Body,
}

/// The relations that a rule reads.
#[derive(Clone, Copy)]
pub enum Body {
    /// `head(map(default, default)).`
    Fact,
    /// `head(map(K, V)) :- body(K, V).`
    Copy(Relation),
    /// `head(K, combine(V, W)) :- left(K, V), right(lookup(V), W).`
    Join(Relation, Relation),
}

/// The least model of a set of rules.
pub struct Model<V> {
    pub facts: Keyed<V>,
    pub rounds: u64,
}

impl<V: Copy + Eq> Model<V> {
    fn new<F>(rules: &RuleSet<F>) -> Self {
        Model { facts: Keyed::new(rules.ranks.len()), rounds: 0 }
    }

    /// Returns the value that is new for the key, if any.
    fn insert(
        &mut self,
        interpretation: &mut impl Interpretation<Value = V>,
        relation: Relation,
        key: V,
        value: V,
    ) -> Option<V> {
        interpretation.insert(relation, self.facts.entry(relation.index(), key), value)
    }

    fn holds(&self, relation: Relation, key: V, value: V) -> bool {
        self.facts.get(relation.index(), key).contains(&value)
    }
}
