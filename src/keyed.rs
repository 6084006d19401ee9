//! The store that the solvers keep their facts in.

use std::hash::Hash;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::id::id;

/// The values in one cell; nearly always one.
pub type Held<V> = SmallVec<[V; 4]>;

id! {
    /// A row of a [`Keyed`]. Rows are numbered as they are made.
    RowId
}

/// For each key a row of cells, which lie side by side in memory.
pub struct Keyed<K, V> {
    /// Where the cells of each row start.
    starts: IndexMap<K, u32, FxBuildHasher>,
    cells: Vec<Held<V>>,
}

impl<K: Copy + Eq + Hash, V> Keyed<K, V> {
    /// The row of a key. A new one has `width` empty cells.
    pub fn row(&mut self, key: K, width: usize) -> RowId {
        let entry = self.starts.entry(key);
        let row = RowId::new(entry.index());
        if let Entry::Vacant(vacancy) = entry {
            vacancy.insert(self.cells.len() as u32);
            self.cells.resize_with(self.cells.len() + width, Held::new);
        }
        row
    }

    pub fn find(&self, key: K) -> Option<RowId> {
        self.starts.get_index_of(&key).map(RowId::new)
    }

    pub fn key(&self, row: RowId) -> K {
        self.starts.keys()[row.index()]
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = RowId> + use<K, V> {
        (0..self.len()).map(RowId::new)
    }

    pub fn cells(&self, row: RowId) -> &[Held<V>] {
        let next = self.starts.get_index(row.index() + 1);
        let end = next.map_or(self.cells.len(), |(_, start)| *start as usize);
        &self.cells[self.starts[row.index()] as usize..end]
    }

    /// A number that no other cell has.
    pub fn number(&self, row: RowId, column: usize) -> usize {
        self.starts[row.index()] as usize + column
    }

    pub fn get(&self, row: RowId, column: usize) -> &Held<V> {
        &self.cells[self.number(row, column)]
    }

    pub fn get_mut(&mut self, row: RowId, column: usize) -> &mut Held<V> {
        let number = self.number(row, column);
        &mut self.cells[number]
    }

    pub fn clear(&mut self) {
        self.starts.clear();
        self.cells.clear();
    }
}

impl<K, V> Default for Keyed<K, V> {
    fn default() -> Self {
        Keyed { starts: IndexMap::default(), cells: Vec::new() }
    }
}
