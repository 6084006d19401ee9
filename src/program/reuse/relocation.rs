//! From the numbers and places of one version of a project to those of the next.
//!
//! Each method gives `None` for what is gone, or no longer the same.

use std::cell::Cell;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Lookup;
use super::snapshot::{Predicate, Snapshot};
use crate::load::{Clause, ModuleId, PredicateId, Target};
use crate::program::compile::lower::Lowered;
use crate::program::compile::unit::{Callee, Request, Unit};
use crate::program::normalize::{Definition, Setting, Skeleton, is_seen_from, placed, seen_from};
use crate::program::{Action, Unknown};
use crate::syntax::{Atom, Node, SourceId, Span, Term};
use crate::threads::InBatches;

/// Its lists are indexed by the old ids.
pub(super) struct Relocation<'a> {
    old: &'a Snapshot,
    new: &'a Snapshot,
    setting: &'a Setting<'a>,
    modules: Vec<Option<ModuleId>>,
    sources: Vec<Option<Edit>>,
    predicates: Vec<Option<PredicateId>>,
    kept: Vec<Kept>,
}

/// A text in which at most one stretch is replaced.
#[derive(Clone, Copy)]
struct Edit {
    source: SourceId,
    /// Where the stretch starts.
    start: u32,
    old_end: u32,
    new_end: u32,
}

/// How much of a predicate's text is as it was.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Kept {
    Nothing,
    Heads,
    Clauses,
}

impl<'a> Relocation<'a> {
    pub fn new(old: &'a Snapshot, new: &'a Snapshot, setting: &'a Setting<'a>) -> Relocation<'a> {
        let (sources, predicates, kept) = Default::default();
        let modules = match_modules(old, new);
        let mut it = Relocation { old, new, setting, modules, sources, predicates, kept };
        it.sources = it.match_sources();
        it.predicates = it.match_predicates();
        let pairs = old.predicates.par_iter().zip(&it.predicates).in_batches(256);
        let kept = |(old, id): (_, &Option<PredicateId>)| {
            id.map_or(Kept::Nothing, |id| it.kept_of(old, &new.predicates[id.index()]))
        };
        it.kept = pairs.map(kept).collect();
        it
    }

    fn match_sources(&self) -> Vec<Option<Edit>> {
        let by_path: FxHashMap<_, _> =
            self.new.sources.iter().enumerate().map(|(at, it)| (&it.path, (at, it))).collect();
        let edits = self.old.sources.iter().map(|old| {
            let (at, new) = by_path.get(&old.path)?;
            (self.module(old.module)? == new.module)
                .then(|| Edit::between(&old.text, &new.text, SourceId::new(*at)))
        });
        edits.collect()
    }

    fn match_predicates(&self) -> Vec<Option<PredicateId>> {
        let all = self.new.predicates.iter().enumerate();
        let by_name: FxHashMap<_, _> = all.map(|(at, it)| ((it.module, it.key), at)).collect();
        let ids = self.old.predicates.iter().map(|old| {
            let at = *by_name.get(&(self.module(old.module)?, old.key))?;
            (old.face == self.new.predicates[at].face).then(|| PredicateId::new(at))
        });
        ids.collect()
    }

    fn kept_of(&self, old: &Predicate, new: &Predicate) -> Kept {
        let is_same = self.span(old.span) == Some(new.span)
            && old.clauses.len() == new.clauses.len()
            && old.clauses.iter().zip(&new.clauses).all(|(old, new)| self.is_same_clause(old, new));
        match is_same {
            true => Kept::Clauses,
            _ if Skeleton::of_heads(&old.clauses) == Skeleton::of_heads(&new.clauses) => {
                Kept::Heads
            }
            false => Kept::Nothing,
        }
    }

    fn is_same_clause(&self, old: &Clause, new: &Clause) -> bool {
        let [old_nodes, new_nodes] = [old, new].map(|it| it.terms().flat_map(Term::subterms));
        // Each node tells how many arguments follow it, so neither walk can end before the other.
        (self.span(old.span), self.module(old.module)) == (Some(new.span), Some(new.module))
            && (old.guard.is_some(), &old.variables) == (new.guard.is_some(), &new.variables)
            && old_nodes.zip(new_nodes).all(|(old, new)| {
                self.span(old.span) == Some(new.span) && is_same_node(&old.node, &new.node)
            })
    }

    /// A unit as normalising the new project would make it, if it is the old one but for its
    /// numbers and places.
    pub fn carry(&self, mut request: Request, mut unit: Unit) -> Option<(Request, Unit)> {
        if let Request::Clauses(Definition::Predicate(id), _) = request {
            let new = &self.new.predicates[self.with(id, Kept::Clauses)?.index()];
            (!self.old.predicates[id.index()].is_mutator && !new.is_mutator).then_some(())?;
        }
        (self.old.manner == self.new.manner).then_some(())?;
        self.request(&mut request)?;
        unit.lookups.iter_mut().try_for_each(|lookup| self.lookup(lookup))?;
        self.clauses(&mut unit.clauses)?;
        for callee in &mut unit.callees {
            match callee {
                Callee::Helper { clauses, .. } => self.clauses(clauses)?,
                Callee::Requested(request) => self.request(request)?,
            }
        }
        for (module, effects) in &mut unit.effects {
            *module = self.module(*module)?;
            if let Some(span) = &mut effects.parallel {
                *span = self.span(*span)?;
            }
        }
        for assumption in &mut unit.assumptions {
            assumption.span = self.span(assumption.span)?;
        }
        Some((request, unit))
    }

    /// Moves a lookup, if the new project gives the same answer.
    fn lookup(&self, lookup: &mut Lookup) -> Option<()> {
        let project = self.setting.project;
        let holds = match lookup {
            Lookup::Name { from, qualifier, key, target } => {
                *from = self.module(*from)?;
                if let Target::Defined(id) = target {
                    *id = self.predicate(*id)?;
                }
                *target == self.setting.resolve(*from, *qualifier, *key)
            }
            Lookup::Module { from, name, found } => {
                *from = self.module(*from)?;
                if let Some(module) = found {
                    *module = self.module(*module)?;
                }
                *found == project.module_named(*from, *name)
            }
            Lookup::Namesakes { from, name, found } => {
                *from = self.module(*from)?;
                *found = found.iter().map(|id| self.predicate(*id)).collect::<Option<_>>()?;
                *found == self.setting.predicates_named(*from, *name)
            }
            Lookup::Setting { module, name, kind } => {
                *module = self.module(*module)?;
                *kind == self.setting.kind_of_setting(*module, *name)
            }
            Lookup::Heads(id) => return self.with(*id, Kept::Heads).map(|new| *id = new),
        };
        holds.then_some(())
    }

    fn request(&self, request: &mut Request) -> Option<()> {
        match request {
            Request::Query | Request::UnknownGoal => {}
            Request::Clauses(Definition::Predicate(id), _)
            | Request::Store(id)
            | Request::Overwritten(id) => *id = self.predicate(*id)?,
            Request::Clauses(Definition::Model { caller: module, .. }, _)
            | Request::Named(module, _)
            | Request::AnyAssert(module) => *module = self.module(*module)?,
        }
        let Request::Clauses(_, Some(version)) = request else { return Some(()) };
        let is_whole = Cell::new(true);
        let place = |span| {
            let moved = self.span(span);
            is_whole.set(is_whole.get() && moved.is_some());
            moved.unwrap_or(span)
        };
        version.terms.iter_mut().for_each(|term| *term = placed(term, &place));
        is_whole.get().then_some(())
    }

    fn clauses(&self, clauses: &mut [Lowered]) -> Option<()> {
        for (clause, goals) in clauses {
            (clause.module, clause.span) = (self.module(clause.module)?, self.span(clause.span)?);
            if let Some((id, _)) = &mut clause.source {
                *id = self.predicate(*id)?;
            }
            for goal in goals {
                goal.span = self.span(goal.span)?;
                if let Action::Unknown(Unknown::Undefined { module: Some(module), .. }, _) =
                    &mut goal.action
                {
                    *module = self.module(*module)?;
                }
            }
        }
        Some(())
    }

    fn module(&self, id: ModuleId) -> Option<ModuleId> {
        self.modules[id.index()]
    }

    fn predicate(&self, id: PredicateId) -> Option<PredicateId> {
        self.predicates[id.index()]
    }

    fn with(&self, id: PredicateId, kept: Kept) -> Option<PredicateId> {
        self.predicate(id).filter(|_| self.kept[id.index()] >= kept)
    }

    fn span(&self, span: Span) -> Option<Span> {
        match self.sources.get(span.source.index()) {
            _ if is_seen_from(span) => self.module(ModuleId(span.start)).map(seen_from),
            Some(edit) if span != Span::default() => edit.as_ref()?.moved(span),
            _ => Some(span),
        }
    }
}

/// Modules of one name are matched in their order.
fn match_modules(old: &Snapshot, new: &Snapshot) -> Vec<Option<ModuleId>> {
    let mut namesakes: FxHashMap<Atom, Vec<usize>> = FxHashMap::default();
    for (at, module) in new.modules.iter().enumerate().rev() {
        namesakes.entry(module.name).or_default().push(at);
    }
    let ids = old.modules.iter().map(|module| {
        let at = namesakes.get_mut(&module.name)?.pop()?;
        (*module == new.modules[at]).then(|| ModuleId::new(at))
    });
    ids.collect()
}

fn is_same_node(old: &Node, new: &Node) -> bool {
    match (old, new) {
        (Node::Var(old), Node::Var(new)) => old == new,
        (Node::Constant(old), Node::Constant(new)) => old == new,
        (Node::Compound(f, old), Node::Compound(g, new)) => (f, old.len()) == (g, new.len()),
        _ => false,
    }
}

impl Edit {
    fn between(old: &Arc<str>, new: &Arc<str>, source: SourceId) -> Edit {
        if Arc::ptr_eq(old, new) {
            return Edit { source, start: u32::MAX, old_end: u32::MAX, new_end: u32::MAX };
        }
        let (old, new) = (old.as_bytes(), new.as_bytes());
        let same = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        // A line that is put in may well begin as the one after it does.
        let start = old[..same].iter().rposition(|byte| *byte == b'\n').map_or(0, |at| at + 1);
        let ends = old[start..].iter().rev().zip(new[start..].iter().rev());
        let after = ends.take_while(|(a, b)| a == b).count();
        let [start, old_end, new_end] =
            [start, old.len() - after, new.len() - after].map(|at| at as u32);
        Edit { source, start, old_end, new_end }
    }

    fn moved(&self, span: Span) -> Option<Span> {
        let shift = |at: u32| at - self.old_end + self.new_end;
        match span {
            Span { end, .. } if end <= self.start => Some(Span { source: self.source, ..span }),
            Span { start, end, .. } if start.min(end) >= self.old_end => {
                Some(Span { source: self.source, start: shift(start), end: shift(end) })
            }
            _ => None,
        }
    }
}
