//! The direct solvers, which follow the program's own control. Know nothing of magic or Datalog.

mod chaotic;
mod memo;

pub use chaotic::chaotic;
pub use memo::memo;

use crate::domain::{Held, PatternId};
use crate::fixpoint::{Place, Row, Semantics, Variant, Work};
use crate::keyed::{Keyed, RowId};
use crate::program::{Action, ClauseId, Point, ProcedureId, Program};

/// What a direct solver has found.
pub struct Solution {
    /// A row for each variant, in the order of [`Row`].
    pub facts: Keyed<(ProcedureId, Variant), PatternId>,
    pub work: Work,
}

/// The steps of a clause scan, which the solvers take in different orders. They know a variant by
/// its row.
struct Scanner<'s, 'a> {
    program: &'a Program,
    semantics: &'s mut Semantics<'a>,
    facts: Keyed<(ProcedureId, Variant), PatternId>,
    /// For each row, the first point of its procedure.
    firsts: Vec<Point>,
    steps: u64,
    scans: Vec<u64>,
}

/// What a goal has done besides leading to the next state.
enum Outcome {
    Nothing,
    /// The answers of this variant have grown.
    Grown(RowId),
}

impl<'s, 'a> Scanner<'s, 'a> {
    fn new(semantics: &'s mut Semantics<'a>) -> Self {
        let (program, facts) = (semantics.program(), Keyed::default());
        Scanner {
            program,
            semantics,
            facts,
            firsts: Vec::new(),
            steps: 0,
            scans: vec![0; program.clauses.len()],
        }
    }

    fn row(&mut self, procedure: ProcedureId, variant: Variant) -> RowId {
        self.facts.find((procedure, variant)).unwrap_or_else(|| {
            let points = self.program.points(&self.program.procedures[procedure].clause_range());
            self.firsts.push(Point(points.start));
            self.facts.row((procedure, variant), Row::STATES as usize + points.len())
        })
    }

    fn procedure(&self, row: RowId) -> ProcedureId {
        self.facts.key(row).0
    }

    fn column(&self, row: RowId, place: Place) -> usize {
        (match place {
            Place::Call(_) => Row::CALL,
            Place::Answer(_) => Row::ANSWER,
            Place::State(point) => Row::STATES + point.0 - self.firsts[row.index()].0,
        }) as usize
    }

    fn held(&self, row: RowId, place: Place) -> &Held {
        self.facts.get(row, self.column(row, place))
    }

    fn answers(&self, row: RowId) -> &Held {
        self.facts.get(row, Row::ANSWER as usize)
    }

    fn add(&mut self, row: RowId, place: Place, new: Option<PatternId>) -> bool {
        let held = self.facts.get_mut(row, self.column(row, place));
        new.and_then(|new| self.semantics.grow(place, held, new)).is_some()
    }

    /// Gives a procedure a call with any arguments.
    fn call_with_anything(&mut self, procedure: ProcedureId) -> RowId {
        let top = self.semantics.top(self.program.procedures[procedure].arity);
        let row = self.row(procedure, Variant::default());
        self.add(row, Place::Call(procedure), Some(top));
        row
    }

    /// `call_to_entry`: starts a scan.
    fn enter(&mut self, clause: ClauseId, row: RowId) {
        self.scans[clause.index()] += 1;
        let first = Place::State(self.program.clauses[clause].first_point());
        for call in self.held(row, Place::Call(self.procedure(row))).clone() {
            self.steps += 1;
            let state = self.semantics.enter(clause, call);
            self.add(row, first, state);
        }
    }

    /// The variant that a goal calls, if it is a call, and whether that has gained a call pattern.
    fn call(&mut self, point: Point, row: RowId, state: PatternId) -> Option<(RowId, bool)> {
        let Action::Call { procedure, .. } = self.program.goals[point].action else { return None };
        self.steps += 1;
        let demand = self.semantics.call(point, self.facts.key(row).1, state)?;
        let callee = self.row(procedure, demand.variant);
        Some((callee, self.add(callee, Place::Call(procedure), Some(demand.pattern))))
    }

    /// Takes a state past its goal, with the answers that `callee` has so far.
    fn advance(
        &mut self,
        point: Point,
        row: RowId,
        state: PatternId,
        callee: Option<RowId>,
    ) -> Outcome {
        let next = Place::State(point.next());
        let mut outcome = Outcome::Nothing;
        match &self.program.goals[point].action {
            Action::Exit(_) => {
                let answer = self.semantics.step(point, state);
                return self.answer(row, answer);
            }
            Action::Store(store, _) => {
                let store = self.row(*store, Variant::default());
                let fact = self.semantics.observe(point, state);
                outcome = self.answer(store, fact);
            }
            Action::Call { usage, .. } => {
                let callee = callee.filter(|_| usage.resumes());
                for answer in callee.map(|callee| self.answers(callee).clone()).unwrap_or_default()
                {
                    self.steps += 1;
                    let after = self.semantics.resume(point, state, answer);
                    self.add(row, next, after);
                }
                if !usage.bypasses() {
                    return outcome;
                }
            }
            _ => {}
        }
        self.steps += 1;
        let after = self.semantics.step(point, state);
        self.add(row, next, after);
        outcome
    }

    /// `exit_to_success`.
    fn answer(&mut self, row: RowId, answer: Option<PatternId>) -> Outcome {
        self.steps += 1;
        match self.add(row, Place::Answer(self.procedure(row)), answer) {
            true => Outcome::Grown(row),
            false => Outcome::Nothing,
        }
    }

    fn finish(self, rounds: Option<u64>) -> Solution {
        let (scans, most_scans) = (Some(self.scans.iter().sum()), self.scans.iter().max().copied());
        let work = Work { steps: self.steps, rounds, scans, most_scans, units: None };
        Solution { facts: self.facts, work }
    }
}
