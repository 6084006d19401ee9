//! The store that the solvers keep their facts in.

use smallvec::SmallVec;

/// The values for one key; nearly always one.
pub type Held<V> = SmallVec<[V; 4]>;

/// For each of a fixed number of relations, the values that it holds for each key.
///
/// A relation has few keys, so they are searched in order. Relations with neighbouring numbers are
/// neighbours in memory, which a hash table would lose.
pub struct Keyed<V>(Vec<Rows<V>>);

type Rows<V> = SmallVec<[(V, Held<V>); 1]>;

impl<V: Copy + Eq> Keyed<V> {
    pub fn new(relations: usize) -> Self {
        Keyed(vec![SmallVec::new(); relations])
    }

    pub fn get(&self, relation: usize, key: V) -> &[V] {
        self.0[relation].iter().rfind(|(own, _)| *own == key).map_or(&[], |(_, held)| held)
    }

    pub fn entry(&mut self, relation: usize, key: V) -> &mut Held<V> {
        let rows = &mut self.0[relation];
        let at = rows.iter().rposition(|(own, _)| *own == key).unwrap_or_else(|| {
            rows.push((key, Held::new()));
            rows.len() - 1
        });
        &mut rows[at].1
    }

    /// Each relation and key, with its values.
    pub fn iter(&self) -> impl Iterator<Item = (usize, V, &[V])> {
        let relations = self.0.iter().enumerate();
        relations.flat_map(|(relation, rows)| {
            rows.iter().map(move |(key, held)| (relation, *key, &held[..]))
        })
    }
}
