//! The variables of the term being read.

use rustc_hash::FxHashMap;

use crate::syntax::{Atom, VarId};

/// So many variables are searched in order, which for a usual clause is faster than hashing.
const FEW: usize = 32;

/// Numbers variables in the order of their first occurrence.
#[derive(Default)]
pub struct Variables {
    names: Vec<Option<Atom>>,
    /// The named variables after the first [`FEW`].
    later: FxHashMap<Atom, VarId>,
}

impl Variables {
    /// The variable with this name. Without a name, it is a new one.
    pub fn get(&mut self, name: Option<Atom>) -> VarId {
        let fresh = VarId::new(self.names.len());
        let var = match name {
            None => fresh,
            Some(atom) => match self.names.iter().take(FEW).position(|known| *known == name) {
                Some(index) => VarId::new(index),
                None if self.names.len() < FEW => fresh,
                None => *self.later.entry(atom).or_insert(fresh),
            },
        };
        if var == fresh {
            self.names.push(name);
        }
        var
    }

    pub fn into_names(self) -> Vec<Option<Atom>> {
        self.names
    }
}
