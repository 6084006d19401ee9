//! Numbers for values, the same in all threads.
//!
//! Which value gets which number depends on the threads' timing. So numbers may be compared for
//! equality and hashed, but no result may depend on their order.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

const SHARDS: usize = 32;
const RECENT_SLOTS: usize = 2048;

/// One thread's way to the values. A clone has the same values, for another thread.
pub struct Interner<T> {
    shared: Arc<Shared<T>>,
    /// Most values were met a moment ago, and are found here without a lock.
    recent: Vec<Slot>,
}

/// The values, by number.
pub type Interned<T> = boxcar::Vec<T>;

struct Shared<T> {
    values: Interned<T>,
    shards: [Shard; SHARDS],
}

/// A part of the table, on a cache line of its own so that threads seldom meet.
#[derive(Default)]
#[repr(align(64))]
struct Shard(Mutex<HashTable<Slot>>);

#[derive(Clone, Copy, Default)]
struct Slot {
    /// Never zero in a slot that is in use.
    hash: u32,
    number: u32,
}

impl<T> Interner<T> {
    pub fn intern(&mut self, value: T) -> usize
    where
        T: Eq + Hash,
    {
        let hash = FxBuildHasher.hash_one(&value);
        self.intern_as(hash, value, |new, old| new == old, |value, _| value)
    }

    /// The number of the value that a key with this hash stands for, which is made if it is new.
    pub fn intern_as<K>(
        &mut self,
        hash: u64,
        key: K,
        stands_for: impl Fn(&K, &T) -> bool,
        make: impl FnOnce(K, &Interned<T>) -> T,
    ) -> usize {
        let Shared { values, shards } = &*self.shared;
        let short = (hash ^ hash >> 32) as u32 | 1;
        let is_it =
            |slot: &Slot| slot.hash == short && stands_for(&key, &values[slot.number as usize]);
        self.recent.resize(RECENT_SLOTS, Slot::default());
        let recent = &mut self.recent[(short >> 1) as usize % RECENT_SLOTS];
        if !is_it(recent) {
            let Shard(shard) = &shards[(short >> 20) as usize % SHARDS];
            let mut table = shard.lock().unwrap_or_else(PoisonError::into_inner);
            *recent = table.find(spread(short), is_it).copied().unwrap_or_else(|| {
                let slot = Slot { hash: short, number: values.push(make(key, values)) as u32 };
                *table.insert_unique(spread(short), slot, |slot| spread(slot.hash)).get()
            });
        }
        recent.number as usize
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32)
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        let shared = Shared { values: boxcar::Vec::new(), shards: Default::default() };
        Interner { shared: Arc::new(shared), recent: Vec::new() }
    }
}

impl<T> Clone for Interner<T> {
    fn clone(&self) -> Self {
        Interner { shared: Arc::clone(&self.shared), recent: Vec::new() }
    }
}

impl<T> Index<usize> for Interner<T> {
    type Output = T;

    #[inline]
    fn index(&self, number: usize) -> &T {
        &self.shared.values[number]
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn all_threads_get_one_number_for_one_value() {
        let interner = Interner::default();
        let numbered = |mut own: Interner<u64>| (0..20_000).map(|it| own.intern(it)).collect();
        let handles: Vec<_> = (0..4).map(|_| interner.clone()).collect();
        let numbers: Vec<Vec<usize>> = handles.into_par_iter().map(numbered).collect();
        assert!(numbers.iter().all(|own| *own == numbers[0]));
        assert!(numbers[0].iter().zip(0..).all(|(number, value)| interner[*number] == value));
    }
}
