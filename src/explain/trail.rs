//! The clues that a search has passed, shared among its paths.

use rustc_hash::FxHashSet;

use super::Reason;
use crate::analysis::Site;
use crate::program::Var;

/// A [`super::Step`], in terms of the normal form.
#[derive(Clone, Copy)]
pub struct Clue {
    pub site: Site,
    pub var: Var,
    pub reason: Reason,
    /// Of the goal's callee, or for a reason that concerns the head, of the clause.
    pub parameter: Option<usize>,
}

/// A sequence of clues, by its last entry. The default is empty.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Trail(Option<usize>);

/// Each entry, with the trail that it extends.
#[derive(Default)]
pub struct Trails(Vec<(Trail, Entry)>);

enum Entry {
    Clue(Clue),
    /// What `end` has beyond `start`: the way through a callee.
    Splice {
        start: Trail,
        end: Trail,
    },
}

impl Trails {
    pub fn add(&mut self, trail: Trail, clue: Clue) -> Trail {
        self.push(trail, Entry::Clue(clue))
    }

    /// `trail`, and then what `end` has beyond `start`.
    pub fn splice(&mut self, trail: Trail, start: Trail, end: Trail) -> Trail {
        self.push(trail, Entry::Splice { start, end })
    }

    /// Repeating the way through a callee could take exponential room, so that is done only at the
    /// very end, where it has the cause.
    pub fn clues(&self, trail: Trail) -> Vec<Clue> {
        let (mut clues, mut told) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<&Entry> = self.backwards(Trail::default(), trail).collect();
        while let Some(entry) = pending.pop() {
            match *entry {
                Entry::Clue(clue) => clues.push(clue),
                Entry::Splice { start, end } if told.insert(end) || pending.is_empty() => {
                    pending.extend(self.backwards(start, end));
                }
                Entry::Splice { .. } => {}
            }
        }
        clues
    }

    /// The entries that `end` has beyond `start`, the last first.
    fn backwards(&self, start: Trail, mut end: Trail) -> impl Iterator<Item = &Entry> {
        std::iter::from_fn(move || {
            let (rest, entry) = &self.0[end.0.filter(|_| end != start)?];
            end = *rest;
            Some(entry)
        })
    }

    fn push(&mut self, trail: Trail, entry: Entry) -> Trail {
        self.0.push((trail, entry));
        Trail(Some(self.0.len() - 1))
    }
}
