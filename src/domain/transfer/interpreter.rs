//! A domain with all that it has interned and memoised. It can serve one program after another.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::domain::{Depth, DomainKind, Traits, Transfer};
use crate::interner::Interner;

/// Lends a [`Transfer`] to each thread. All of them have the same ids for the same patterns.
pub struct Interpreter {
    pub traits: Traits,
    pub(in crate::domain) depth: Depth,
    /// The spelling of each operation; see [`crate::domain::Operations`].
    pub(in crate::domain) operations: Interner<Box<[u32]>>,
    /// The first is never lent, so that its forks start with nothing memoised.
    idle: Mutex<Vec<Box<dyn Transfer>>>,
}

/// A [`Transfer`] that goes back to its interpreter when it is dropped.
pub struct Lease<'a> {
    transfer: Option<Box<dyn Transfer>>,
    home: &'a Interpreter,
}

impl Interpreter {
    pub fn new(kind: DomainKind, depth: Depth) -> Interpreter {
        let first = kind.transfer(depth);
        let depth = if kind == DomainKind::Depth { depth } else { Depth::default() };
        let (traits, operations) = (first.traits(), Interner::default());
        Interpreter { traits, depth, operations, idle: Mutex::new(vec![first]) }
    }

    pub fn lease(&self) -> Lease<'_> {
        let mut idle = self.idle();
        let transfer = if idle.len() > 1 { idle.pop() } else { Some(idle[0].fork()) };
        Lease { transfer, home: self }
    }

    /// Forgets what is memoised. Patterns keep their ids.
    pub fn forget(&self) {
        self.idle().truncate(1);
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Box<dyn Transfer>>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Deref for Lease<'_> {
    type Target = dyn Transfer;

    #[inline]
    fn deref(&self) -> &Self::Target {
        self.transfer.as_deref().expect("it is taken only when the lease is dropped")
    }
}

impl DerefMut for Lease<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.transfer.as_deref_mut().expect("it is taken only when the lease is dropped")
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        self.home.idle().extend(self.transfer.take());
    }
}
