//! One procedure, normalised on its own: it names its callees by request, not by number.

use super::lower::Lowered;
use super::synthetic;
use crate::load::{Assumption, ModuleId, PredicateId};
use crate::program::normalize::{self, Definition, Setting, Version};
use crate::program::reuse::Lookup;
use crate::program::{Construct, ProcedureId};
use crate::syntax::{Atom, Span};

/// A procedure that some goal needs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::program) enum Request {
    Query,
    Clauses(Definition, Option<Box<Version>>),
    Store(PredicateId),
    /// Calls each predicate of this name in a module's region, with any arguments.
    Named(ModuleId, Atom),
    /// Stands for the callees of an unknown goal until they are found, and calls nothing.
    UnknownGoal,
    /// Asserts anything into one private dynamic predicate.
    Overwritten(PredicateId),
    /// Asserts anything into each private dynamic predicate of a module's region.
    AnyAssert(ModuleId),
}

/// What a [`ProcedureId`] stands for within a unit.
#[derive(Clone)]
pub(in crate::program) enum Callee {
    Helper { construct: Construct, arity: usize, nesting: u32, clauses: Vec<Lowered> },
    Requested(Request),
}

/// One normalised procedure, with its helpers.
#[derive(Default)]
pub(in crate::program) struct Unit {
    pub clauses: Vec<Lowered>,
    /// A helper comes after everything that it calls.
    pub callees: Vec<Callee>,
    /// By the module of the clauses that have them.
    pub effects: Vec<(ModuleId, Effects)>,
    pub assumptions: Vec<Assumption>,
    /// Empty unless it is to be kept.
    pub lookups: Vec<Lookup>,
}

/// What some clauses mean for all the code of their region.
#[derive(Clone, Default)]
pub(in crate::program) struct Effects {
    pub parallel: Option<Span>,
    pub delays: bool,
}

impl Request {
    pub fn general(predicate: PredicateId) -> Request {
        Request::Clauses(Definition::Predicate(predicate), None)
    }

    pub fn is_version(&self) -> bool {
        matches!(self, Request::Clauses(_, Some(_)))
    }
}

impl Unit {
    /// Where a goal would call one of the `refused` versions, it calls the general procedure.
    pub fn new(setting: &Setting, request: &Request, refused: &[Request]) -> Unit {
        match request {
            Request::Query => synthetic::query(setting, refused),
            Request::Clauses(definition, version) => {
                normalize::clauses(setting, *definition, version.as_deref(), refused)
            }
            Request::Named(module, name) => synthetic::named(setting, *module, *name),
            Request::AnyAssert(module) => synthetic::any_assert(setting, *module),
            Request::Overwritten(id) => synthetic::overwritten(setting, *id),
            Request::Store(_) | Request::UnknownGoal => Unit::default(),
        }
    }

    pub fn without_lookups(&self) -> Unit {
        Unit {
            clauses: self.clauses.clone(),
            callees: self.callees.clone(),
            effects: self.effects.clone(),
            assumptions: self.assumptions.clone(),
            lookups: Vec::new(),
        }
    }

    pub fn refer(&mut self, callee: Callee) -> ProcedureId {
        self.callees.push(callee);
        ProcedureId::new(self.callees.len() - 1)
    }

    pub fn request(&mut self, request: Request) -> ProcedureId {
        self.refer(Callee::Requested(request))
    }

    pub fn effects_in(&mut self, module: ModuleId) -> &mut Effects {
        if self.effects.last().is_none_or(|(last, _)| *last != module) {
            self.effects.push((module, Effects::default()));
        }
        let last = self.effects.len() - 1;
        &mut self.effects[last].1
    }

    /// The versions that it calls.
    pub fn versions(&self) -> impl Iterator<Item = &Request> {
        self.callees.iter().filter_map(|callee| match callee {
            Callee::Requested(request) if request.is_version() => Some(request),
            _ => None,
        })
    }

    /// How many goals it has, with those of its helpers.
    pub fn size(&self) -> usize {
        let helpers = self.callees.iter().flat_map(|callee| match callee {
            Callee::Helper { clauses, .. } => &clauses[..],
            Callee::Requested(_) => &[],
        });
        self.clauses.iter().chain(helpers).map(|(_, goals)| goals.len()).sum()
    }
}
