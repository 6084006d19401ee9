//! One thread's part in a round: it settles a call, and first all that this needs.
//!
//! A call is settled by an old unit if each of that unit's requests still gets the same answers,
//! and otherwise by a new one. Calls that wait for others are on a stack, not in native frames.
//! Two threads that need the same unit both solve it, with the same result, and never wait.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::rules::Role;
use super::sketch::Sketch;
use super::solver::{BASE, Solver};
use super::unit::{Attempt, Entry, Inputs, Unit};
use crate::datalog::{Evaluation, TableId};
use crate::domain::{Held, PatternId};
use crate::fixpoint::{Excess, Problem, Row, Semantics, Variant};
use crate::program::{ComponentId, ProcedureId, Program};

/// A call of a component, or its base.
type UnitKey = (ComponentId, Entry);

/// How many frames may wait before they save memory, and how many steps one may then do again.
const DEEP: usize = 1024;
const FEW_STEPS: u64 = 16;

/// How a call stands in some round.
#[derive(Clone)]
pub struct Settled {
    pub round: u32,
    /// `None` if it is abandoned.
    pub unit: Option<Arc<Unit>>,
    tally: Tally,
}

/// How far answers can be relied on. Each is worse than the one before.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Complete,
    /// Some unit below has passed a limit, and has answered nothing. Its callers go on, so that one
    /// round finds many such units.
    Partial,
    /// The work below it multiplies, so its callers stop too.
    Abandoned,
}

/// What lies below a call, itself included. Calls with any arguments are left out: there is at most
/// one for each procedure, and it answers for its own cost.
#[derive(Clone, Copy, Default)]
struct Tally {
    status: Status,
    calls: Sketch,
    /// The procedures that they are calls of.
    procedures: Sketch,
}

/// The answers to a call.
pub struct Reply {
    pub answers: Held,
    tally: Tally,
}

/// What takes effect at the end of the round, and how much work it was.
#[derive(Default)]
pub struct Findings {
    pub started: Vec<(ProcedureId, PatternId)>,
    pub asserted: Vec<(ProcedureId, PatternId)>,
    pub excesses: Vec<(ComponentId, Excess)>,
    pub steps: u64,
    pub rounds: u64,
    pub units: u64,
}

pub struct Worker<'s, 'a> {
    solver: &'s Solver<'a>,
    semantics: Semantics<'s>,
    spare: Vec<Evaluation<Variant, PatternId>>,
    found: Findings,
}

/// A call that is being settled.
struct Frame<'s> {
    call: UnitKey,
    inputs: Inputs,
    /// The old units that may still hold, the next one last, and how many of its requests do.
    old: SmallVec<[Arc<Unit>; 2]>,
    confirmed: usize,
    attempt: Option<Box<Attempt<'s>>>,
    below: Replies,
}

/// What the requests of a frame have got so far.
struct Replies {
    tally: Tally,
    /// The components that have given a partial reply. They are asked no more in this round: their
    /// other calls would mostly work their way to the same limit, and all that work is dropped.
    partial: Vec<ComponentId>,
}

impl<'s, 'a: 's> Worker<'s, 'a> {
    pub fn new(solver: &'s Solver<'a>) -> Worker<'s, 'a> {
        let semantics = Semantics::new(solver.problem, &solver.plan).within_components();
        Worker { solver, semantics, spare: Vec::new(), found: Findings::default() }
    }

    pub fn run(mut self, runs: &[UnitKey]) -> Findings {
        runs.iter().for_each(|&(component, entry)| _ = self.reply(component, entry));
        self.found
    }

    /// Settles a call, if need be.
    pub fn reply(&mut self, component: ComponentId, entry: Entry) -> Reply {
        let mut frames = Vec::new();
        loop {
            let needed = match frames.last_mut() {
                Some(frame) => self.advance(frame).map(|unit| self.settle(frame, unit)).err(),
                None => match self.known((component, entry)) {
                    Ok(reply) => return reply,
                    Err(call) => Some(call),
                },
            };
            match needed {
                Some(call) => {
                    if let Some([.., waiting]) = frames.get_mut(DEEP..) {
                        self.put_off(waiting);
                    }
                    frames.push(self.frame(call))
                }
                None => self.spare.extend(frames.pop().and_then(|it| Some(it.attempt?.evaluation))),
            }
        }
    }

    /// Lets a frame that has hardly begun start again later, so that it need not hold an evaluation.
    fn put_off(&mut self, frame: &mut Frame<'s>) {
        if let Some(attempt) = frame.attempt.take_if(|attempt| attempt.steps <= FEW_STEPS) {
            self.spare.push(attempt.evaluation);
            frame.below = self.frame(frame.call).below;
        }
    }

    fn settled(&self, (component, entry): UnitKey) -> Result<Settled, UnitKey> {
        let part = &self.solver.parts[component.index()];
        let settled = part.slots().get(&entry).and_then(|slot| slot.current(part).cloned());
        settled.ok_or((component, entry))
    }

    /// The reply to a call, or what has to be settled first.
    fn known(&mut self, call: UnitKey) -> Result<Reply, UnitKey> {
        let (component, (member, pattern)) = call;
        let pattern = self.semantics.received(component, pattern);
        let (problem, part) = (self.solver.problem, &self.solver.parts[component.index()]);
        let procedure = &problem.program.procedures
            [problem.components.members(component)[member as usize].procedure];
        if procedure.is_store() {
            return Ok(Reply { answers: part.stored.clone(), tally: Tally::default() });
        }
        let is_general = pattern == self.semantics.top(procedure.arity);
        let reply = |entry: Entry| {
            let slots = part.slots();
            let settled =
                slots.get(&entry).and_then(|slot| slot.current(part)).ok_or((component, entry))?;
            let unit = settled.unit.as_ref().filter(|unit| unit.excess.is_none());
            let answers = unit
                .map(|unit| unit.row(member, Variant::of(pattern)).map(|it| it.at(Row::ANSWER)));
            let tally = if is_general || entry == BASE {
                Tally { status: settled.tally.status, ..Tally::default() }
            } else {
                settled.tally
            };
            let reply = Reply { answers: answers.flatten().unwrap_or(&[]).into(), tally };
            Ok((reply, answers != Some(None)))
        };
        if !part.general.is_empty()
            && let (reply, true) = reply(BASE)?
        {
            return Ok(reply);
        }
        Ok(reply((member, pattern))?.0)
    }

    fn frame(&self, call @ (component, entry): UnitKey) -> Frame<'s> {
        let part = &self.solver.parts[component.index()];
        let base = (entry != BASE && !part.general.is_empty())
            .then(|| self.settled((component, BASE)).ok())
            .flatten();
        let status = base.as_ref().map_or(Status::Complete, |base| base.tally.status);
        let inputs = Inputs {
            entries: if entry == BASE { part.general.clone() } else { smallvec![entry] },
            level: self.solver.plan.level(component),
            base: base.and_then(|base| base.unit),
        };
        let earlier = self.solver.history(component).and_then(|history| history.get(&entry));
        let slots = part.slots();
        let own = slots.get(&entry).map(|slot| &slot.units);
        let old = earlier.into_iter().chain(own).flatten().filter(|unit| unit.inputs == inputs);
        let below = Replies { tally: Tally { status, ..Tally::default() }, partial: Vec::new() };
        Frame { call, old: old.cloned().collect(), inputs, confirmed: 0, attempt: None, below }
    }

    /// The unit for the call of a frame, or the call that has to be settled first. `None` if the call
    /// is abandoned.
    fn advance(&mut self, frame: &mut Frame<'s>) -> Result<Option<Arc<Unit>>, UnitKey> {
        let component = frame.call.0;
        while let Some(unit) = frame.old.last() {
            let Some((table, call, answers)) = unit.asked.get(frame.confirmed) else {
                return Ok(Some(Arc::clone(unit)));
            };
            let reply =
                self.ask(component, self.callee(component, *table, *call), &mut frame.below)?;
            if reply.status() == Status::Abandoned {
                return Ok(None);
            } else if reply.answers == *answers {
                frame.confirmed += 1;
            } else {
                frame.old.pop();
                (frame.confirmed, frame.below) = (0, self.frame(frame.call).below);
            }
        }
        let attempt = frame.attempt.get_or_insert_with(|| {
            let (evaluation, rules) =
                (self.spare.pop().unwrap_or_default(), self.solver.rules(component));
            Box::new(Attempt::new(evaluation, &mut self.semantics, rules, frame.inputs.clone()))
        });
        while let Some((table, call)) = attempt.request(&mut self.semantics) {
            let reply =
                self.ask(component, self.callee(component, table, call), &mut frame.below)?;
            if reply.status() == Status::Abandoned {
                return Ok(None);
            }
            attempt.answer(&mut self.semantics, reply.answers);
        }
        Ok(Some(Arc::new(attempt.finish(&mut self.semantics))))
    }

    /// The reply to one more request of a frame, or what has to be settled first.
    fn ask(
        &mut self,
        caller: ComponentId,
        call: UnitKey,
        earlier: &mut Replies,
    ) -> Result<Reply, UnitKey> {
        if earlier.partial.contains(&call.0) {
            let tally = Tally { status: Status::Partial, ..Tally::default() };
            return Ok(Reply { answers: Held::default(), tally });
        }
        let reply = self.known(call)?;
        earlier.tally.add(&reply);
        if reply.status() == Status::Partial && self.has_own_order(caller) {
            earlier.partial.push(call.0);
        }
        Ok(reply)
    }

    /// Whether a component's requests come in one order however the text is arranged. Those of
    /// directives do not, nor those of a predicate with clauses in several files.
    fn has_own_order(&self, component: ComponentId) -> bool {
        let Problem { program, components, .. } = self.solver.problem;
        components.members(component).iter().all(|member| {
            let mut files = member.clauses().map(|it| program.clauses[it].span.source);
            let first = files.next();
            member.procedure != Program::QUERY && files.all(|it| Some(it) == first)
        })
    }

    fn callee(&self, component: ComponentId, table: TableId, call: PatternId) -> UnitKey {
        let procedure = self.solver.layout(component).other(table).map(|other| other.0);
        let (component, member) =
            self.solver.problem.components.of_procedure(procedure.unwrap_or_default());
        (component, (member, call))
    }

    /// Makes known how a call stands. Only the first thread to do so has its work counted.
    fn settle(&mut self, frame: &Frame, unit: Option<Arc<Unit>>) {
        let (component, entry) = frame.call;
        let (tally, excess) = match &unit {
            Some(unit) => self.weigh(frame, unit),
            None => (Tally { status: Status::Abandoned, ..Tally::default() }, None),
        };
        let part = &self.solver.parts[component.index()];
        let mut slots = part.slots();
        let slot = slots.entry(entry).or_default();
        if slot.current(part).is_some() {
            return;
        }
        if let Some(unit) =
            unit.as_ref().filter(|it| !slot.units.iter().any(|old| Arc::ptr_eq(old, it)))
        {
            slot.units.push(Arc::clone(unit));
        }
        let unit = unit.filter(|_| tally.status != Status::Abandoned);
        for &(table, pattern) in unit.iter().flat_map(|unit| &unit.effects) {
            match self.solver.layout(component).other(table) {
                Some((store, Role::Written)) => self.found.asserted.push((store, pattern)),
                other => self.found.started.extend(other.map(|(callee, _)| (callee, pattern))),
            }
        }
        slot.settled = Some(Settled { round: self.solver.round, unit, tally });
        self.found.excesses.extend(excess.map(|excess| (component, excess)));
        if let Some(attempt) = &frame.attempt {
            self.found.steps += attempt.steps;
            self.found.rounds += attempt.evaluation.model.rounds;
            self.found.units += 1;
        }
    }

    /// What lies below a unit, and the limit that it has passed.
    fn weigh(&mut self, frame: &Frame, unit: &Unit) -> (Tally, Option<Excess>) {
        let Problem { program, components, limits, .. } = self.solver.problem;
        let (mut tally, (member, call)) = (frame.below.tally, frame.inputs.entries[0]);
        if unit.excess.is_some() {
            tally = Tally { status: Status::Partial, ..Tally::default() };
        }
        let procedure = components.members(frame.call.0)[member as usize].procedure;
        let name = program.procedures[procedure].fingerprint;
        tally.calls.add(name ^ self.semantics.fingerprint(call));
        tally.procedures.add(name);
        let is_too_many = tally.calls.count() > limits.calls_below.of(tally.procedures.count());
        if is_too_many && unit.excess.is_none() && !unit.inputs.level.passes_anything {
            return (Tally { status: Status::Abandoned, ..tally }, Some(Excess::CallsBelow));
        }
        (tally, unit.excess)
    }
}

impl Reply {
    pub fn status(&self) -> Status {
        self.tally.status
    }
}

impl Tally {
    fn add(&mut self, reply: &Reply) {
        self.status = self.status.max(reply.status());
        self.calls.add_all(&reply.tally.calls);
        self.procedures.add_all(&reply.tally.procedures);
    }
}
