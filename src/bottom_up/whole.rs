//! The whole rewritten program as one set of rules.

use super::rules::{Abstraction, Function, Layout};
use crate::datalog::{self, Model, RuleSet, TableId};
use crate::domain::PatternId;
use crate::fixpoint::{Plan, Policy, Problem, Row, Semantics, Variant, Work};
use crate::program::{Member, ProcedureId, Program};

/// The least model. Each procedure has the table of its own number.
pub struct Whole {
    model: Model<Variant, PatternId>,
    pub work: Work,
}

/// Evaluates the program semi-naively, and again under a coarser plan while some limit is passed.
pub fn planned(problem: &Problem, policy: Policy) -> (Plan, Whole) {
    let mut plan = Plan::exact(problem, policy);
    let (layout, rules) = rules(problem, policy);
    loop {
        let mut semantics = Semantics::new(problem, &plan);
        let mut abstraction =
            Abstraction { semantics: &mut semantics, layout: &layout, base: None, steps: 0 };
        let whole = Whole::new(datalog::semi_naive(&rules, &mut abstraction), abstraction.steps);
        let excesses = std::mem::take(&mut semantics.excesses);
        drop(semantics);
        if plan.coarsen(problem, excesses).is_empty() {
            return (plan, whole);
        }
    }
}

/// Evaluates the program naively.
pub fn reference(semantics: &mut Semantics) -> Whole {
    let (layout, rules) = rules(semantics.problem, semantics.plan.policy);
    let mut abstraction = Abstraction { semantics, layout: &layout, base: None, steps: 0 };
    Whole::new(datalog::naive(&rules, &mut abstraction), abstraction.steps)
}

/// Without the rewrite, the same engine gives the goal-independent result.
fn rules(problem: &Problem, policy: Policy) -> (Layout, RuleSet<Function>) {
    let Problem { program, components, .. } = problem;
    let member =
        |procedure| Member { procedure, clauses: program.procedures[procedure].clause_range() };
    let members: Vec<Member> = program.procedure_ids().map(member).collect();
    let table = |procedure: ProcedureId| Some(TableId(procedure.0));
    // A callee settles before its callers resume.
    let heights = components.heights();
    let rank = |table: TableId| match ProcedureId(table.0) {
        Program::QUERY => components.of_query().map(|it| heights[it.index()]).max().unwrap_or(0),
        procedure => heights[components.of_procedure(procedure).0.index()],
    };
    let layout = Layout::new(program, &members, table);
    let rules = layout.rules(program, &members, table, !policy.is_goal_independent, Some(&rank));
    (layout, rules)
}

impl Whole {
    fn new(model: Model<Variant, PatternId>, steps: u64) -> Whole {
        Whole { work: Work { steps, rounds: Some(model.rounds), ..Work::default() }, model }
    }

    pub fn row(&self, semantics: &mut Semantics, procedure: ProcedureId, variant: Variant) -> Row {
        let (facts, first) = (&self.model.facts, semantics.program().first_point(procedure));
        let row = facts.find((TableId(procedure.0), variant));
        row.map_or_else(Row::default, |row| Row::new(semantics, variant, first, facts.cells(row)))
    }
}
