//! One component, solved for one call.
//!
//! Its rules run until they have nothing to do. Each `call_` fact for another component is then a
//! request, whose answers come back as facts, and the rules run on. So a unit is a function of its
//! own code, its level, its call and the answers that it gets, and of nothing else.

use std::sync::Arc;

use smallvec::SmallVec;

use super::rules::{Abstraction, Function, Layout, Role};
use crate::datalog::{Effort, Evaluation, Relation, RuleSet, TableId};
use crate::domain::{Held, PatternId};
use crate::fixpoint::{Excess, Level, Row, Semantics, Variant};
use crate::keyed::RowId;
use crate::program::Program;

/// A member of a component, by its position, and a call of it.
pub type Entry = (u32, PatternId);

/// All that a unit rests on, but for its code and its answers.
#[derive(Clone)]
pub struct Inputs {
    pub entries: SmallVec<[Entry; 1]>,
    pub level: Level,
    /// See [`super::solver::Solver`].
    pub base: Option<Arc<Unit>>,
}

/// The result. It names procedures by their tables, and so outlasts the program.
pub struct Unit {
    pub inputs: Inputs,
    /// Each request and its answers, in order.
    pub asked: Box<[(TableId, PatternId, Held)]>,
    /// The variants that it has solved, sorted by member. None if it has an excess.
    pub rows: SmallVec<[(u32, Variant, Arc<Row>); 1]>,
    /// The runs that it starts, and the facts that it asserts.
    pub effects: Box<[(TableId, PatternId)]>,
    /// The limit at which it was given up.
    pub excess: Option<Excess>,
}

/// A unit that is being solved.
pub struct Attempt<'a> {
    pub evaluation: Evaluation<Variant, PatternId>,
    pub steps: u64,
    layout: &'a Layout,
    rules: &'a RuleSet<Function>,
    inputs: Inputs,
    asked: Vec<(TableId, PatternId, Held)>,
    /// The rows before `served` have had their answers; those from `run` on are not in this batch.
    served: usize,
    run: usize,
    excess: Option<Excess>,
}

impl PartialEq for Inputs {
    fn eq(&self, other: &Inputs) -> bool {
        let [base, other_base] = [self, other].map(|it| it.base.as_ref().map(Arc::as_ptr));
        (&self.entries, self.level, base) == (&other.entries, other.level, other_base)
    }
}

impl Unit {
    pub fn row(&self, member: u32, variant: Variant) -> Option<&Arc<Row>> {
        let at = self.rows.binary_search_by_key(&(member, variant), |row| (row.0, row.1)).ok()?;
        Some(&self.rows[at].2)
    }
}

impl<'a> Attempt<'a> {
    pub fn new(
        evaluation: Evaluation<Variant, PatternId>,
        semantics: &mut Semantics,
        (layout, rules): (&'a Layout, &'a RuleSet<Function>),
        inputs: Inputs,
    ) -> Attempt<'a> {
        let mut attempt = Attempt {
            evaluation,
            steps: 0,
            layout,
            rules,
            inputs,
            asked: Vec::new(),
            served: 0,
            run: 0,
            excess: None,
        };
        let entries = attempt.inputs.entries.clone();
        attempt.work(semantics, |evaluation, abstraction| {
            evaluation.start(rules, abstraction);
            for (member, call) in entries {
                // The clauses of the query are facts, and need no call.
                if layout.own(TableId(member)).is_some_and(|own| own.0 != Program::QUERY) {
                    let relation = Relation { table: TableId(member), column: Row::CALL };
                    evaluation.insert(rules, abstraction, relation, Variant::of(call), call);
                }
            }
        });
        attempt
    }

    /// The next request, which stays the next until it is answered. `None` when the unit is done.
    pub fn request(&mut self, semantics: &mut Semantics) -> Option<(TableId, PatternId)> {
        let mut has_news = true;
        while self.excess.is_none() {
            if self.served == self.run {
                if !std::mem::take(&mut has_news) && !self.evaluation.release(self.rules) {
                    break;
                }
                self.run_rules(semantics);
                continue;
            }
            let (table, variant) = self.evaluation.model.facts.key(RowId::new(self.served));
            if matches!(self.layout.other(table), Some((_, Role::Asked))) {
                return Some((table, variant.pattern));
            }
            let solved = self.inputs.base.as_ref().and_then(|base| base.row(table.0, variant));
            let answers: Held = solved.map_or(&[][..], |row| row.at(Row::ANSWER)).into();
            has_news |= !answers.is_empty();
            self.supply(semantics, &answers);
        }
        None
    }

    /// Answers the request.
    pub fn answer(&mut self, semantics: &mut Semantics, answers: Held) {
        let (table, variant) = self.evaluation.model.facts.key(RowId::new(self.served));
        self.supply(semantics, &answers);
        self.asked.push((table, variant.pattern, answers));
    }

    pub fn finish(&mut self, semantics: &mut Semantics) -> Unit {
        let facts = &self.evaluation.model.facts;
        let (mut rows, mut effects) = (SmallVec::new(), Vec::new());
        for row in facts.rows().filter(|_| self.excess.is_none()) {
            let ((table, variant), cells) = (facts.key(row), facts.cells(row));
            if let Some((_, first)) = self.layout.own(table) {
                if self.inputs.base.as_ref().is_none_or(|it| it.row(table.0, variant).is_none()) {
                    rows.push((
                        table.0,
                        variant,
                        Arc::new(Row::new(semantics, variant, first, cells)),
                    ));
                }
            } else if !matches!(self.layout.other(table), Some((_, Role::Asked))) {
                effects.extend(cells.iter().flatten().map(|pattern| (table, *pattern)));
            }
        }
        rows.sort_unstable_by_key(|row: &(u32, Variant, _)| (row.0, row.1));
        Unit {
            inputs: self.inputs.clone(),
            asked: std::mem::take(&mut self.asked).into(),
            rows,
            effects: effects.into(),
            excess: self.excess,
        }
    }

    fn run_rules(&mut self, semantics: &mut Semantics) {
        let (level, limits, rules) = (self.inputs.level, semantics.problem.limits, self.rules);
        let goals = level.goals_within(limits, self.layout.size());
        let tasks = semantics.plan.tasks_within(semantics.problem, level);
        let excess = |effort: Effort| match effort.cost > goals {
            true => Some(Excess::Variants),
            false => {
                tasks.is_some_and(|it| effort.tasks > it.of(effort.cost)).then_some(Excess::Growth)
            }
        };
        self.work(semantics, |evaluation, abstraction| {
            evaluation.run(rules, abstraction, |effort| excess(effort).is_some())
        });
        self.excess = self.excess.or(excess(self.evaluation.effort));
        self.run = self.evaluation.model.facts.len();
    }

    /// Gives the row that is being served its answers.
    fn supply(&mut self, semantics: &mut Semantics, answers: &[PatternId]) {
        let (table, variant) = self.evaluation.model.facts.key(RowId::new(self.served));
        let (rules, relation) = (self.rules, Relation { table, column: Row::ANSWER });
        self.served += 1;
        self.work(semantics, |evaluation, abstraction| {
            answers
                .iter()
                .for_each(|it| evaluation.insert(rules, abstraction, relation, variant, *it));
        });
    }

    fn work<T>(
        &mut self,
        semantics: &mut Semantics,
        work: impl FnOnce(&mut Evaluation<Variant, PatternId>, &mut Abstraction) -> T,
    ) -> T {
        let (layout, base) = (self.layout, self.inputs.base.as_deref());
        let mut abstraction = Abstraction { semantics, layout, base, steps: 0 };
        let result = work(&mut self.evaluation, &mut abstraction);
        self.steps += abstraction.steps;
        self.excess = self.excess.or(semantics.excesses.drain(..).map(|(_, excess)| excess).min());
        result
    }
}
