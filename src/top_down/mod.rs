//! The direct solvers, which follow the program's own control. Know nothing of magic or Datalog.

mod chaotic;
mod memo;

pub use chaotic::chaotic;
pub use memo::{further_calls, memo};

use crate::domain::{Held, PatternId, Semantics};
use crate::program::{Action, ClauseId, Point, ProcedureId, Program};
use crate::solution::{Place, Solution};

/// A procedure, and which of its variants.
type Variant = (ProcedureId, PatternId);

/// The steps of a clause scan, which the solvers take in different orders.
struct Scanner<'a> {
    program: &'a Program,
    semantics: &'a mut dyn Semantics,
    solution: Solution,
    scans: Vec<u64>,
}

/// What a goal has done besides leading to the next state.
enum Outcome {
    Nothing,
    /// The answers of this variant have grown.
    Grown(Variant),
}

impl<'a> Scanner<'a> {
    fn new(program: &'a Program, semantics: &'a mut dyn Semantics) -> Self {
        Scanner {
            program,
            semantics,
            solution: Solution::empty(program),
            scans: vec![0; program.clauses.len()],
        }
    }

    fn held(&self, place: Place, variant: PatternId) -> Held {
        self.solution.at(place, variant).into()
    }

    fn add(
        &mut self,
        procedure: ProcedureId,
        place: Place,
        variant: PatternId,
        new: Option<PatternId>,
    ) -> bool {
        let Some(new) = new else { return false };
        self.semantics.grow(procedure, self.solution.at_mut(place, variant), new).is_some()
    }

    /// Gives a procedure a call with any arguments.
    fn call_with_anything(&mut self, procedure: ProcedureId) -> Variant {
        let top = self.semantics.top(self.program.procedures[procedure].arity);
        self.add(procedure, Place::Call(procedure), PatternId::EMPTY, Some(top));
        (procedure, PatternId::EMPTY)
    }

    /// `call_to_entry`: starts a scan.
    fn enter(&mut self, clause: ClauseId, (procedure, variant): Variant) {
        self.scans[clause.index()] += 1;
        let first = Place::State(self.program.clauses[clause].first_point());
        for call in self.held(Place::Call(procedure), variant) {
            self.solution.work.steps += 1;
            let state = self.semantics.enter(clause, call);
            self.add(procedure, first, variant, state);
        }
    }

    /// The variant that a goal calls, if it is a call, and whether that has gained a call pattern.
    fn call(&mut self, point: Point, state: PatternId) -> Option<(Variant, bool)> {
        let Action::Call { procedure, .. } = self.program.goals[point].action else { return None };
        self.solution.work.steps += 1;
        let call = self.semantics.call(point, state)?;
        let is_new = self.add(procedure, Place::Call(procedure), call.variant, Some(call.pattern));
        Some(((procedure, call.variant), is_new))
    }

    /// Takes a state past its goal, with the answers that `callee` has so far.
    fn advance(
        &mut self,
        point: Point,
        (procedure, variant): Variant,
        state: PatternId,
        callee: Option<Variant>,
    ) -> Outcome {
        let next = Place::State(point.next());
        let mut outcome = Outcome::Nothing;
        match &self.program.goals[point].action {
            Action::Exit(_) => return self.answer((procedure, variant), point, state),
            Action::Store(store, _) => {
                outcome = self.answer((*store, PatternId::EMPTY), point, state)
            }
            Action::Call { usage, .. } => {
                let callee = callee.filter(|_| usage.resumes());
                for answer in callee
                    .map(|(callee, variant)| self.held(Place::Answer(callee), variant))
                    .unwrap_or_default()
                {
                    self.solution.work.steps += 1;
                    let after = self.semantics.resume(point, state, answer);
                    self.add(procedure, next, variant, after);
                }
                if !usage.bypasses() {
                    return outcome;
                }
            }
            _ => {}
        }
        self.solution.work.steps += 1;
        let after = self.semantics.step(point, state);
        self.add(procedure, next, variant, after);
        outcome
    }

    /// `exit_to_success`.
    fn answer(&mut self, (procedure, variant): Variant, point: Point, state: PatternId) -> Outcome {
        self.solution.work.steps += 1;
        let answer = self.semantics.observe(point, state);
        match self.add(procedure, Place::Answer(procedure), variant, answer) {
            true => Outcome::Grown((procedure, variant)),
            false => Outcome::Nothing,
        }
    }

    fn finish(mut self) -> Solution {
        self.solution.work.scans = Some(self.scans.iter().sum());
        self.solution.work.most_scans = self.scans.iter().max().copied();
        self.solution
    }
}
