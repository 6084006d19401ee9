//! [`Results`] in the `types` domain, with the patterns themselves in place of their ids.

use std::any::Any;
use std::ops::Deref;

use rustc_hash::FxHashMap;

use super::{NodeId, Results, Site};
use crate::domain::types::{Lattice, Types, Typing};
use crate::domain::{Domain, Memoised, PatternId};
use crate::fixpoint::Semantics;
use crate::interner::Interner;

/// One pattern for each place of each variant: where there is a set, its join.
pub struct Typings<'a> {
    results: &'a Results<'a>,
    patterns: Interner<Typing>,
    joins: FxHashMap<&'a [PatternId], PatternId>,
    /// What each node is called with. Goal-independent results have no calls.
    calls: Vec<PatternId>,
}

impl<'a> Typings<'a> {
    pub fn new(results: &'a Results<'a>) -> Typings<'a> {
        let mut semantics = results.semantics();
        let sets = results.graph.nodes().flat_map(|node| results.graph.row(node).0.sets());
        let joins = sets.filter_map(|set| Some((set, semantics.join_all(set)?))).collect();
        let calls = results.graph.nodes().map(|node| {
            let call = semantics.join_all(results.call_patterns(node));
            call.unwrap_or_else(|| semantics.top(results.procedure(node).arity))
        });
        let calls = calls.collect();
        Typings { results, patterns: semantics.types().patterns.clone(), joins, calls }
    }

    pub fn typing(&self, pattern: PatternId) -> &Typing {
        &self.patterns[pattern.index()]
    }

    pub fn call_id(&self, node: NodeId) -> PatternId {
        self.calls[node.index()]
    }

    pub fn call(&self, node: NodeId) -> &Typing {
        self.typing(self.call_id(node))
    }

    pub fn answer(&self, node: NodeId) -> Option<&Typing> {
        self.joined(self.answers(node)).map(|answer| self.typing(answer))
    }

    /// `None` if no run gets there.
    pub fn state_id(&self, site: Site) -> Option<PatternId> {
        self.joined(self.states(site))
    }

    pub fn state(&self, site: Site) -> Option<&Typing> {
        self.state_id(site).map(|state| self.typing(state))
    }

    fn joined(&self, patterns: &[PatternId]) -> Option<PatternId> {
        match patterns {
            [] => None,
            [only] => Some(*only),
            set => self.joins.get(set).copied(),
        }
    }
}

impl<'a> Deref for Typings<'a> {
    type Target = Results<'a>;

    fn deref(&self) -> &Results<'a> {
        self.results
    }
}

impl Semantics<'_> {
    /// The domain itself, for those who have asked for `types`.
    pub fn types(&mut self) -> &mut Memoised<Types> {
        let transfer: &mut dyn Any = &mut **self;
        transfer.downcast_mut().expect("only the results of `types` are read as typings")
    }

    pub fn lattice(&mut self) -> &mut Lattice {
        self.types().domain.values()
    }
}
