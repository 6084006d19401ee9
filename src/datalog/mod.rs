//! Evaluation of any set of rules over lattice-valued relations. Knows nothing of Prolog, calls or
//! magic.
//!
//! A relation maps each key to the values that it holds. What rules compute is left to an
//! [`Interpretation`], which also decides whether a new value is held besides the old ones or
//! joined with them. Relations that have the same keys are the columns of one table.

mod reference;
mod rule_set;
mod semi_naive;
#[cfg(test)]
mod tests;

use std::hash::Hash;

pub use reference::naive;
pub use rule_set::{Body, Relation, Rule, RuleSet, Table, TableId};
pub use semi_naive::{Effort, Evaluation, semi_naive};

use crate::keyed::{Held, Keyed};

/// The meaning of the functions in a set of rules. All must be monotone.
pub trait Interpretation {
    type Key: Copy + Eq + Hash + Default;
    type Value: Copy + Eq + Hash + Default;
    type Function: Copy;

    /// The key and value for the head of a [`Body::Copy`].
    fn map(
        &mut self,
        function: Self::Function,
        key: Self::Key,
        value: Self::Value,
    ) -> Option<(Self::Key, Self::Value)>;

    /// The key that a fact on the left of a [`Body::Join`] asks for on the right.
    fn lookup(
        &mut self,
        function: Self::Function,
        key: Self::Key,
        left: Self::Value,
    ) -> Option<Self::Key>;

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

/// The facts that follow from a set of rules.
pub struct Model<K, V> {
    /// By table and key.
    pub facts: Keyed<(TableId, K), V>,
    pub rounds: u64,
}
