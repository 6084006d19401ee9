//! Solves a program component by component, in rounds.
//!
//! Within a round the plan and the contents of the stores are fixed, so every unit is a pure
//! function and any thread may solve any. Between rounds, what the units have found takes effect
//! all at once: the runs that they start, the facts that they assert, and the limits that they have
//! passed. All three only grow, and a round in which none does is the last.
//!
//! The result is the least fixpoint under the last plan. A unit is the least fixpoint of its own
//! rules, given final answers from below. And no round overshoots: a finer plan and smaller stores
//! give smaller patterns, and a unit that was given up answers nothing.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::cache::{Cache, History};
use super::rules::{Function, Layout, OwnTable};
use super::unit::{Entry, Unit};
use super::worker::{Findings, Settled, Status, Worker};
use crate::datalog::{RuleSet, TableId};
use crate::domain::{Held, PatternId};
use crate::fixpoint::{Excess, Place, Plan, Policy, Problem, Row, Semantics, Variant, Work};
use crate::program::{ComponentId, ProcedureId, Program};
use crate::threads::{self, InBatches};

/// How many runs one thread takes at a time.
const BATCH: usize = 32;

/// Names the base of a component among its units.
pub(super) const BASE: Entry = (u32::MAX, PatternId::EMPTY);

/// A program that has been solved by components.
///
/// The runs that enter a component with any arguments are solved together, as its *base*, and its
/// other units take from there what they can. Otherwise each export of a large recursion would solve
/// all of it again. Units share nothing else, so what one costs does not depend on which came first.
pub struct Solver<'a> {
    pub problem: &'a Problem<'a>,
    pub plan: Plan,
    pub work: Work,
    pub(super) parts: Vec<Part>,
    pub(super) round: u32,
    earlier: &'a Cache,
    runs: IndexSet<(ComponentId, Entry), FxBuildHasher>,
}

/// What is known of one component.
#[derive(Default)]
pub(super) struct Part {
    layout: OnceLock<Layout>,
    rules: OnceLock<RuleSet<Function>>,
    history: OnceLock<Option<Arc<History>>>,
    slots: Mutex<FxHashMap<Entry, Slot>>,
    /// The last round in which something that its results rest on has changed.
    pub changed: u32,
    /// The entries of its base, sorted.
    pub general: SmallVec<[Entry; 1]>,
    /// If it is a store, what has been asserted into it.
    pub stored: Held,
}

/// What is known of one call of a component.
#[derive(Default)]
pub(super) struct Slot {
    pub settled: Option<Settled>,
    /// Each unit that has held for it in some round.
    pub units: SmallVec<[Arc<Unit>; 1]>,
}

impl<'a> Solver<'a> {
    /// `earlier` has units from other programs, which are used where they still hold.
    pub fn solve(problem: &'a Problem<'a>, policy: Policy, earlier: &'a Cache) -> Solver<'a> {
        let mut solver = Solver {
            problem,
            plan: Plan::exact(problem, policy),
            work: Work { rounds: Some(0), units: Some(0), ..Work::default() },
            parts: problem.components.ids().map(|_| Part::default()).collect(),
            round: 0,
            earlier,
            runs: IndexSet::default(),
        };
        // The entries go first, so that the directives find the bases in place.
        let (entries, mut directives): (Vec<_>, Vec<_>) = (problem.components.of_query())
            .map(|part| (part, (0, PatternId::EMPTY)))
            .partition(|(part, _)| problem.components.callees(*part).is_empty());
        solver.runs.extend(entries);
        let mut known = 0;
        loop {
            let is_due = |(at, run): &(usize, &(ComponentId, Entry))| {
                *at >= known || solver.parts[run.0.index()].changed == solver.round
            };
            let due: Vec<_> =
                solver.runs.iter().enumerate().filter(is_due).map(|it| *it.1).collect();
            if due.is_empty() && directives.is_empty() {
                return solver;
            }
            // Batches differ vastly in cost, so any that has not begun must be open to any thread.
            let findings =
                due.par_chunks(BATCH).with_max_len(1).map(|runs| Worker::new(&solver).run(runs));
            let findings: Vec<Findings> = findings.collect();
            known = solver.runs.len();
            solver.runs.extend(directives.drain(..));
            solver.end_round(findings);
        }
    }

    /// The answers to a call that the program need not make, unless that would pass some limit.
    pub fn further_call(&self, procedure: ProcedureId, call: PatternId) -> Option<Held> {
        let (component, member) = self.problem.components.of_procedure(procedure);
        let reply = Worker::new(self).reply(component, (member, call));
        (reply.status() == Status::Complete).then_some(reply.answers)
    }

    /// The row of each variant.
    pub fn rows(
        &self,
    ) -> impl Fn(&mut Semantics, ProcedureId, Variant) -> Arc<Row> + Sync + use<'_, 'a> {
        let of_part = |part: &Part| {
            let slots = part.slots();
            let units = slots.values().filter_map(|slot| slot.current(part)?.unit.as_ref());
            let mut rows: Vec<_> = units.flat_map(|unit| unit.rows.iter().cloned()).collect();
            rows.sort_unstable_by_key(|row| (row.0, row.1));
            rows
        };
        let rows: Vec<_> = self.parts.par_iter().in_batches(1024).map(of_part).collect();
        let components = &self.problem.components;
        move |_, procedure, variant| {
            if procedure == Program::QUERY {
                let parts = components.of_query().flat_map(|part| &rows[part.index()]);
                return Arc::new(Row::of_query(parts.map(|row| &*row.2)));
            }
            let (component, member) = components.of_procedure(procedure);
            let rows = &rows[component.index()];
            let found = rows.binary_search_by_key(&(member, variant), |row| (row.0, row.1));
            let stored = || Arc::new(Row::of_store(&self.parts[component.index()].stored));
            found.map_or_else(|_| stored(), |at| Arc::clone(&rows[at].2))
        }
    }

    /// The units that have held in some round, for the next program.
    pub fn cache(&self) -> Cache {
        let of_part = |(at, part): (usize, &Part)| {
            let slots = part.slots();
            let history: History =
                slots.iter().map(|(entry, slot)| (*entry, slot.units.clone())).collect();
            (!history.is_empty()).then(|| (self.spelling(ComponentId::new(at)), history))
        };
        let parts = self.parts.par_iter().enumerate().in_batches(256);
        Cache::of(parts.filter_map(of_part).collect())
    }

    pub(super) fn layout(&self, component: ComponentId) -> &Layout {
        let Problem { program, components, .. } = self.problem;
        let layout =
            || Layout::new(program, components.members(component), self.own_table(component));
        self.parts[component.index()].layout.get_or_init(layout)
    }

    pub(super) fn rules(&self, component: ComponentId) -> (&Layout, &RuleSet<Function>) {
        let (Problem { program, components, .. }, layout) = (self.problem, self.layout(component));
        let rules = || {
            layout.rules(
                program,
                components.members(component),
                self.own_table(component),
                true,
                None,
            )
        };
        (layout, self.parts[component.index()].rules.get_or_init(rules))
    }

    /// The units that the same code had in an earlier program.
    pub(super) fn history(&self, component: ComponentId) -> Option<&History> {
        let find = || self.earlier.find(|| self.spelling(component));
        self.parts[component.index()].history.get_or_init(find).as_deref()
    }

    fn spelling(&self, component: ComponentId) -> Box<[u32]> {
        Cache::spelling(self.problem, component, self.layout(component), self.own_table(component))
    }

    fn own_table(&self, component: ComponentId) -> impl OwnTable + use<'a> {
        let components = &self.problem.components;
        move |procedure| {
            let (own, member) = components.of_procedure(procedure);
            (own == component).then_some(TableId(member))
        }
    }

    fn end_round(&mut self, findings: Vec<Findings>) {
        self.round += 1;
        let (mut excesses, mut changed) = (Vec::new(), Vec::new());
        let (mut started, mut asserted) = (Vec::new(), Vec::new());
        for found in findings {
            self.work.steps += found.steps;
            self.work.rounds = self.work.rounds.map(|rounds| rounds + found.rounds);
            self.work.units = self.work.units.map(|units| units + found.units);
            excesses.extend(found.excesses);
            started.extend(found.started);
            asserted.extend(found.asserted);
        }
        changed.extend(self.start(started));
        changed.extend(self.assert(asserted, &mut excesses));
        if !excesses.is_empty() {
            let coarser = self.plan.coarsen(self.problem, excesses);
            coarser.iter().for_each(|component| self.join_stored(*component));
            changed.extend(coarser);
        }
        changed.iter().for_each(|component| self.parts[component.index()].changed = self.round);
        let components = &self.problem.components;
        for component in components.ids().filter(|_| !changed.is_empty()) {
            if components
                .callees(component)
                .iter()
                .any(|it| self.parts[it.index()].changed == self.round)
            {
                self.parts[component.index()].changed = self.round;
            }
        }
    }

    /// Adds runs. Returns the components whose bases have grown.
    fn start(&mut self, mut calls: Vec<(ProcedureId, PatternId)>) -> Vec<ComponentId> {
        let Problem { program, components, interpreter, .. } = self.problem;
        let (mut transfer, mut grown) = (interpreter.lease(), Vec::new());
        // Neighbours in the text have callees in common, and so go to the same thread.
        calls.sort_by_key(|(procedure, _)| *procedure);
        for (procedure, call) in calls {
            let (component, member) = components.of_procedure(procedure);
            if self.runs.insert((component, (member, call)))
                && components.members(component).len() > 1
                && call == transfer.top(program.procedures[procedure].arity)
            {
                let general = &mut self.parts[component.index()].general;
                general.insert(general.partition_point(|entry| entry.0 < member), (member, call));
                grown.push(component);
            }
        }
        grown
    }

    /// Adds facts to stores. Returns those that have grown.
    fn assert(
        &mut self,
        facts: Vec<(ProcedureId, PatternId)>,
        excesses: &mut Vec<(ComponentId, Excess)>,
    ) -> Vec<ComponentId> {
        let (mut semantics, mut grown) = (Semantics::new(self.problem, &self.plan), Vec::new());
        for (store, fact) in facts {
            let component = self.problem.components.of_procedure(store).0;
            let stored = &mut self.parts[component.index()].stored;
            grown.extend(semantics.grow(Place::Answer(store), stored, fact).map(|_| component));
        }
        excesses.append(&mut semantics.excesses);
        // The facts come in the threads' order, which the order of a set must not show.
        for component in &grown {
            self.parts[component.index()]
                .stored
                .sort_by_key(|pattern| semantics.fingerprint(*pattern));
        }
        grown
    }

    /// Joins what a store has kept as a set, if it may no longer.
    fn join_stored(&mut self, component: ComponentId) {
        let mut semantics = Semantics::new(self.problem, &self.plan);
        let place = Place::Answer(self.problem.components.members(component)[0].procedure);
        let stored = &mut self.parts[component.index()].stored;
        std::mem::take(stored).into_iter().for_each(|fact| _ = semantics.grow(place, stored, fact));
    }
}

impl Drop for Solver<'_> {
    fn drop(&mut self) {
        threads::discard(self.problem.program.is_large(), std::mem::take(&mut self.parts));
    }
}

impl Part {
    pub fn slots(&self) -> MutexGuard<'_, FxHashMap<Entry, Slot>> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Slot {
    /// How the call stands, unless something has changed since that was found.
    pub fn current(&self, part: &Part) -> Option<&Settled> {
        self.settled.as_ref().filter(|settled| settled.round >= part.changed)
    }
}
