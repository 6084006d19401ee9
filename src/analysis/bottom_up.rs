//! Hands the rewritten program to the Datalog engine, with the domain as its interpreted functions.
//!
//! A fact is a variant and a pattern. Under `--variants mono` there is one variant, which is the
//! rewrite as the paper has it: an answer no longer knows its call.

use crate::datalog::{self, Body, Interpretation, Model, Relation, RuleSet};
use crate::domain::{Held, PatternId, Policy, Semantics};
use crate::magic::{self, Literal, Rule};
use crate::program::{Action, ClauseId, Point, ProcedureId, Program, Recursion};
use crate::solution::{Place, Places, Solution, Work};
use crate::threads;

pub struct Abstraction<'a> {
    program: &'a Program,
    semantics: &'a mut dyn Semantics,
    /// The procedure that each relation belongs to.
    owners: Vec<ProcedureId>,
    steps: u64,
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

/// Rewrites the program, unless the analysis is goal-independent, and evaluates it.
pub fn solve<'a>(
    program: &'a Program,
    semantics: &'a mut dyn Semantics,
    policy: Policy,
    evaluate: impl FnOnce(&RuleSet<Function>, &mut Abstraction<'a>) -> Model<PatternId>,
) -> Solution {
    let (places, owners) = (Places::of(program), Places::owners(program));
    // A callee settles before its callers resume.
    let ranks = || {
        let recursion = Recursion::of_answers(program);
        owners.iter().map(|procedure| recursion.height(*procedure)).collect()
    };
    let (rules, ranks) =
        threads::join_if(program.is_large(), || rules(program, !policy.is_goal_independent), ranks);

    let mut abstraction = Abstraction { program, semantics, owners, steps: 0 };
    let model = evaluate(&RuleSet { rules, ranks }, &mut abstraction);
    let work = Work { steps: abstraction.steps, rounds: Some(model.rounds), ..Work::default() };
    Solution { patterns: model.facts, places, work }
}

fn rules(program: &Program, rewrites: bool) -> Vec<datalog::Rule<Function>> {
    let mut rules = Vec::with_capacity(2 * program.goals.len() + program.clauses.len());
    let mut add = |head, function, body| {
        rules.push(datalog::Rule { head: relation(Places::of(program), head), function, body })
    };
    for rule in magic::original(program) {
        let rule = if rewrites { magic::guard(program, rule) } else { rule };
        magic::supplement(program, &rule, rewrites, &mut |rule| {
            interpret(program, &rule, &mut add)
        });
    }
    rules
}

fn relation(places: Places, place: Place) -> Relation {
    Relation::new(places.number(place))
}

/// Adds the Datalog rules for one rule of the supplementary form.
fn interpret(program: &Program, rule: &Rule, add: &mut impl FnMut(Place, Function, Body)) {
    let relation = |place| relation(Places::of(program), place);
    let action = |point: Point| &program.goals[point].action;
    match (rule.head, &rule.body[..]) {
        // state_1(V, enter(any)).
        (Literal::State(first), []) => {
            add(Place::State(first), Function::Start(program.goals[first].clause), Body::Fact)
        }
        // state_1(V, enter(C)) :- call_H(V, C).
        (Literal::State(first), &[Literal::CallHead(clause)]) => {
            let calls = Place::Call(program.clauses[clause].procedure);
            add(Place::State(first), Function::Enter(clause), Body::Copy(relation(calls)));
        }
        (Literal::State(next), &[Literal::State(point), _]) => {
            let (next, state) = (Place::State(next), relation(Place::State(point)));
            // state_i+1(V, resume(S, A)) :- state_i(V, S), Ai(variant(S), A).
            if let Action::Call { procedure, usage, .. } = action(point)
                && usage.resumes()
            {
                add(
                    next,
                    Function::Resume(point),
                    Body::Join(state, relation(Place::Answer(*procedure))),
                );
            }
            // state_i+1(V, step(S)) :- state_i(V, S).
            if !matches!(action(point), Action::Call { usage, .. } if !usage.bypasses()) {
                add(next, Function::Step(point), Body::Copy(state));
            }
        }
        (head, &[Literal::State(point)]) => {
            let (head, function) = match (head, action(point)) {
                // call_Ai(variant(S), call(S)) :- state_i(_, S).
                (Literal::CallGoal(_), Action::Call { procedure, .. }) => {
                    (Place::Call(*procedure), Function::Demand(point))
                }
                // stored(empty, fact(S)) :- state_i(_, S).
                (Literal::Stored(_), Action::Store(store, _)) => {
                    (Place::Answer(*store), Function::Store(point))
                }
                // H(V, exit(S)) :- state_n+1(V, S).
                _ => (
                    Place::Answer(program.clauses[program.goals[point].clause].procedure),
                    Function::Step(point),
                ),
            };
            add(head, function, Body::Copy(relation(Place::State(point))));
        }
        _ => unreachable!("the supplementary form has no other rules"),
    }
}

impl Interpretation for Abstraction<'_> {
    type Value = PatternId;
    type Function = Function;

    fn map(
        &mut self,
        function: Function,
        variant: PatternId,
        pattern: PatternId,
    ) -> Option<(PatternId, PatternId)> {
        self.steps += 1;
        match function {
            Function::Enter(clause) => Some((variant, self.semantics.enter(clause, pattern)?)),
            Function::Start(clause) => {
                let any = self.semantics.top(self.program.clauses[clause].head.len());
                Some((PatternId::EMPTY, self.semantics.enter(clause, any)?))
            }
            Function::Step(point) => Some((variant, self.semantics.step(point, pattern)?)),
            Function::Demand(point) => {
                self.semantics.call(point, pattern).map(|call| (call.variant, call.pattern))
            }
            Function::Store(point) => {
                Some((PatternId::EMPTY, self.semantics.observe(point, pattern)?))
            }
            Function::Resume(_) => None,
        }
    }

    fn lookup(&mut self, function: Function, state: PatternId) -> Option<PatternId> {
        let Function::Resume(point) = function else { return None };
        self.semantics.call(point, state).map(|call| call.variant)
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
        self.semantics.grow(self.owners[relation.index()], held, new)
    }
}
