//! The rewritten rules of some procedures, as Datalog, and what their functions mean.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::unit::Unit;
use crate::datalog::{self, Body, Interpretation, Relation, RuleSet, Table, TableId};
use crate::domain::{Held, PatternId};
use crate::fixpoint::{Place, Row, Semantics, Variant};
use crate::magic::{self, Literal, Rule};
use crate::program::{Action, ClauseId, Goal, Member, Point, ProcedureId, Program};

/// The tables of a set of rules: one for each procedure that it has the clauses of, in the order of
/// [`Row`], and one for each other procedure that those have to do with.
pub struct Layout {
    /// Each with its first point and its number of points.
    own: Vec<(ProcedureId, Point, u32)>,
    others: IndexSet<(ProcedureId, Role), FxBuildHasher>,
}

/// What some rules do with a procedure that they do not define.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// They call it, or read it if it is a store. Its answers come as facts.
    Asked,
    /// They call it, and the call starts a run of its own.
    Started,
    /// They assert into it.
    Written,
}

#[derive(Clone, Copy)]
pub enum Function {
    /// From a call to the first state of a clause.
    Enter(ClauseId),
    /// The first state of a clause that is called with anything.
    Start(ClauseId),
    /// From a state to the next, or to the success at an exit.
    Step(Point),
    /// From a state to the call that its goal makes.
    Demand(Point),
    /// From a state to the fact that its goal asserts.
    Store(Point),
    /// From a state and an answer to the next state.
    Resume(Point),
}

/// The functions of some rules, in a domain.
pub struct Abstraction<'s, 'a> {
    pub semantics: &'s mut Semantics<'a>,
    pub layout: &'s Layout,
    /// Has variants that are solved already, so that their clauses need not be entered.
    pub base: Option<&'s Unit>,
    pub steps: u64,
}

/// The own table of a procedure, if it has one.
pub trait OwnTable: Fn(ProcedureId) -> Option<TableId> {}

impl<F: Fn(ProcedureId) -> Option<TableId>> OwnTable for F {}

impl Layout {
    pub fn new(program: &Program, members: &[Member], own_table: impl OwnTable) -> Layout {
        let own = members.iter().map(|member| {
            let points = program.points(&member.clauses);
            (member.procedure, Point(points.start), points.len() as u32)
        });
        let goals = members.iter().flat_map(|it| it.points(program)).map(|it| &program.goals[it]);
        let others = goals.filter_map(|goal| target(program, goal));
        Layout {
            own: own.collect(),
            others: others.filter(|it| own_table(it.0).is_none()).collect(),
        }
    }

    /// The procedure of an own table, and its first point.
    pub fn own(&self, table: TableId) -> Option<(ProcedureId, Point)> {
        self.own.get(table.index()).map(|&(procedure, first, _)| (procedure, first))
    }

    pub fn other(&self, table: TableId) -> Option<(ProcedureId, Role)> {
        self.others.get_index(table.index().checked_sub(self.own.len())?).copied()
    }

    /// The table of the procedure that a goal calls or asserts into.
    pub fn table_of(
        &self,
        program: &Program,
        goal: &Goal,
        own_table: impl OwnTable,
    ) -> Option<TableId> {
        let target = target(program, goal)?;
        own_table(target.0)
            .or_else(|| Some(TableId::new(self.own.len() + self.others.get_index_of(&target)?)))
    }

    /// How many places one variant of each own procedure has, in all.
    pub fn size(&self) -> usize {
        self.own.iter().map(|(.., points)| (Row::STATES + points) as usize).sum()
    }

    /// Rewrites the clauses of the members, unless `rewrites` is false. Callees settle before their
    /// callers resume: by `rank`, or else by having their answers held back.
    pub fn rules(
        &self,
        program: &Program,
        members: &[Member],
        own_table: impl OwnTable,
        rewrites: bool,
        rank: Option<&dyn Fn(TableId) -> u32>,
    ) -> RuleSet<Function> {
        let mut rules = Vec::with_capacity(2 * self.size());
        for (member, table) in members.iter().zip((0..).map(TableId)) {
            let first = self.own[table.index()].1;
            let target = |point| self.table_of(program, &program.goals[point], &own_table);
            let mut writer = Writer { program, table, first, target, rules: &mut rules };
            for rule in member.clauses().map(|clause| magic::of_clause(program, clause)) {
                let rule = if rewrites { magic::guard(program, rule) } else { rule };
                magic::supplement(program, &rule, rewrites, &mut |rule| writer.add(&rule));
            }
        }
        let own = self.own.iter().zip(0..).map(|(&(.., points), table)| {
            let width = Row::STATES + points;
            Table {
                width,
                cost: width,
                rank: rank.map_or(0, |rank| rank(TableId(table))),
                holds_back: rank.is_none(),
            }
        });
        let others = self.others.iter().map(|_| Table {
            width: Row::STATES,
            cost: 0,
            rank: 0,
            holds_back: false,
        });
        RuleSet::new(own.chain(others).collect(), rules)
    }
}

fn target(program: &Program, goal: &Goal) -> Option<(ProcedureId, Role)> {
    match goal.action {
        Action::Call { procedure, .. } if program.awaited(goal).is_some() => {
            Some((procedure, Role::Asked))
        }
        Action::Call { procedure, .. } => Some((procedure, Role::Started)),
        Action::Store(procedure, _) => Some((procedure, Role::Written)),
        _ => None,
    }
}

/// Turns the supplementary rules of one procedure into Datalog.
struct Writer<'a, T> {
    program: &'a Program,
    table: TableId,
    first: Point,
    /// The table of the procedure that a goal calls or asserts into.
    target: T,
    rules: &'a mut Vec<datalog::Rule<Function>>,
}

impl<T: Fn(Point) -> Option<TableId>> Writer<'_, T> {
    fn add(&mut self, rule: &Rule) {
        let (program, table) = (self.program, self.table);
        let own = |column| Relation { table, column };
        let state = |point: Point| own(Row::STATES + point.0 - self.first.0);
        let target =
            |point, column| Relation { table: (self.target)(point).unwrap_or(table), column };
        let mut add =
            |head, function, body| self.rules.push(datalog::Rule { head, function, body });
        match (rule.head, &rule.body[..]) {
            // state_1(V, enter(any)).
            (Literal::State(first), []) => {
                add(state(first), Function::Start(program.goals[first].clause), Body::Fact)
            }
            // state_1(V, enter(C)) :- call_H(V, C).
            (Literal::State(first), &[Literal::CallHead(clause)]) => {
                add(state(first), Function::Enter(clause), Body::Copy(own(Row::CALL)))
            }
            (Literal::State(next), &[Literal::State(point), _]) => {
                let action = &program.goals[point].action;
                // state_i+1(V, resume(S, A)) :- state_i(V, S), Ai(variant(V, S), A).
                if matches!(action, Action::Call { usage, .. } if usage.resumes()) {
                    let body = Body::Join(state(point), target(point, Row::ANSWER));
                    add(state(next), Function::Resume(point), body);
                }
                // state_i+1(V, step(S)) :- state_i(V, S).
                if !matches!(action, Action::Call { usage, .. } if !usage.bypasses()) {
                    add(state(next), Function::Step(point), Body::Copy(state(point)));
                }
            }
            (head, &[Literal::State(point)]) => {
                let (head, function) = match head {
                    // call_Ai(variant(V, S), call(S)) :- state_i(V, S).
                    Literal::CallGoal(_) => (target(point, Row::CALL), Function::Demand(point)),
                    // stored(empty, fact(S)) :- state_i(_, S).
                    Literal::Stored(_) => (target(point, Row::ANSWER), Function::Store(point)),
                    // H(V, exit(S)) :- state_n+1(V, S).
                    _ => (own(Row::ANSWER), Function::Step(point)),
                };
                add(head, function, Body::Copy(state(point)));
            }
            _ => unreachable!("the supplementary form has no other rules"),
        }
    }
}

impl Abstraction<'_, '_> {
    fn is_solved(&self, clause: ClauseId, variant: Variant) -> bool {
        self.base.is_some_and(|base| {
            let (program, components) =
                (self.semantics.program(), &self.semantics.problem.components);
            base.row(components.of_procedure(program.clauses[clause].procedure).1, variant)
                .is_some()
        })
    }
}

impl Interpretation for Abstraction<'_, '_> {
    type Key = Variant;
    type Value = PatternId;
    type Function = Function;

    fn map(
        &mut self,
        function: Function,
        variant: Variant,
        pattern: PatternId,
    ) -> Option<(Variant, PatternId)> {
        self.steps += 1;
        match function {
            Function::Enter(clause) if self.is_solved(clause, variant) => None,
            Function::Enter(clause) => Some((variant, self.semantics.enter(clause, pattern)?)),
            Function::Start(clause) => {
                let arity = self.semantics.program().clauses[clause].head.len();
                let any = self.semantics.top(arity);
                Some((Variant::default(), self.semantics.enter(clause, any)?))
            }
            Function::Step(point) => Some((variant, self.semantics.step(point, pattern)?)),
            Function::Demand(point) => {
                self.semantics.call(point, variant, pattern).map(|it| (it.variant, it.pattern))
            }
            Function::Store(point) => {
                Some((Variant::default(), self.semantics.observe(point, pattern)?))
            }
            Function::Resume(_) => None,
        }
    }

    fn lookup(
        &mut self,
        function: Function,
        variant: Variant,
        state: PatternId,
    ) -> Option<Variant> {
        let Function::Resume(point) = function else { return None };
        self.semantics.call(point, variant, state).map(|demand| demand.variant)
    }

    fn combine(
        &mut self,
        function: Function,
        state: PatternId,
        answer: PatternId,
    ) -> Option<PatternId> {
        let Function::Resume(point) = function else { return None };
        self.steps += 1;
        self.semantics.resume(point, state, answer)
    }

    fn insert(&mut self, relation: Relation, held: &mut Held, new: PatternId) -> Option<PatternId> {
        let place = match (self.layout.own(relation.table), relation.column) {
            (Some((procedure, _)), Row::CALL) => Place::Call(procedure),
            (Some((procedure, _)), Row::ANSWER) => Place::Answer(procedure),
            (Some((_, first)), column) => Place::State(Point(first.0 + column - Row::STATES)),
            // These are joined where they belong.
            (None, _) => return (!held.contains(&new)).then(|| held.push(new)).map(|()| new),
        };
        self.semantics.grow(place, held, new)
    }
}
