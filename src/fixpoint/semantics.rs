//! The steps that solvers take, under a plan.

use std::ops::{Deref, DerefMut};

use super::{Excess, Level, Place, Plan, Problem, Recursion, Variant};
use crate::domain::{Held, Lease, Operation, Outcome, Outline, Overflow, PatternId, Transfer};
use crate::program::{Action, ClauseId, ComponentId, Point, Program, Usage};

/// A call in the abstract.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Demand {
    pub variant: Variant,
    pub pattern: PatternId,
}

/// All that one thread of a solver needs to know of a domain. `None` means that no run gets there.
pub struct Semantics<'a> {
    pub problem: &'a Problem<'a>,
    pub plan: &'a Plan,
    transfer: Lease<'a>,
    /// The limits on patterns and sets that its steps have gone beyond.
    pub excesses: Vec<(ComponentId, Excess)>,
    /// Whether a pattern has overflowed, also in a domain that needs no other plan for that.
    pub has_overflowed: bool,
    /// See [`Semantics::within_components`].
    is_local: bool,
}

impl<'a> Semantics<'a> {
    pub fn new(problem: &'a Problem<'a>, plan: &'a Plan) -> Semantics<'a> {
        let transfer = problem.interpreter.lease();
        Semantics {
            problem,
            plan,
            transfer,
            excesses: Vec::new(),
            has_overflowed: false,
            is_local: false,
        }
    }

    /// Gives calls to other components as they are made, and leaves it to the solver to ask how they
    /// are [received](Semantics::received). What a component does then rests on no level but its own.
    pub fn within_components(self) -> Semantics<'a> {
        Semantics { is_local: true, ..self }
    }

    pub fn program(&self) -> &'a Program {
        self.problem.program
    }

    /// The state at the start of a clause.
    pub fn enter(&mut self, clause: ClauseId, call: PatternId) -> Option<PatternId> {
        self.apply(Operation::Enter(clause), call, None)
    }

    /// The state after a goal that needs no answer, or the success pattern if it is an exit.
    pub fn step(&mut self, point: Point, state: PatternId) -> Option<PatternId> {
        match self.program().goals[point].action {
            Action::Cut | Action::Commit | Action::SoftCommit => Some(state),
            Action::Exit(_) => {
                let (answer, clause) =
                    (self.observe(point, state)?, self.program().goals[point].clause);
                let is_outlined = self.plan.level(self.component_of(clause)).outlines_answers;
                Some(if is_outlined { self.outline(answer, Outline::Classes) } else { answer })
            }
            _ => self.apply(Operation::Perform(point), state, None),
        }
    }

    /// The call that a goal makes in a variant of its procedure.
    pub fn call(&mut self, point: Point, caller: Variant, state: PatternId) -> Option<Demand> {
        let (program, policy) = (self.program(), self.plan.policy);
        let goal = &program.goals[point];
        let Action::Call { procedure, args, usage, .. } = &goal.action else { return None };
        let pattern = match usage {
            Usage::Load => PatternId::EMPTY,
            _ if policy.is_goal_independent => self.top(args.len()),
            _ => self.observe(point, state)?,
        };
        if !policy.tells_calls_apart() || matches!(usage, Usage::Load) {
            return Some(Demand { variant: Variant::default(), pattern });
        }
        let (components, own) = (&self.problem.components, self.component_of(goal.clause));
        let Level { recursion, passes_anything, .. } = self.plan.level(own);
        let (callee, exactly) = (components.of_procedure(*procedure).0, |pattern| Demand {
            variant: Variant::of(pattern),
            pattern,
        });
        if callee != own {
            let made = if passes_anything { self.top(args.len()) } else { pattern };
            return Some(exactly(if self.is_local { made } else { self.received(callee, made) }));
        }
        let is_helper = program.procedures[*procedure].is_helper();
        let pattern = match recursion {
            _ if is_helper => pattern,
            Recursion::Exact => pattern,
            Recursion::Outlined | Recursion::Joined => self.outline(pattern, Outline::Classes),
            Recursion::General => self.top(args.len()),
        };
        if recursion != Recursion::Joined {
            return Some(exactly(pattern));
        }
        let member = components.of_procedure(program.clauses[goal.clause].procedure).1;
        Some(Demand { variant: caller.joined_callee(member, is_helper), pattern })
    }

    /// What a component keeps of a call from outside.
    pub fn received(&mut self, component: ComponentId, call: PatternId) -> PatternId {
        match self.plan.level(component).recursion {
            Recursion::Exact => call,
            Recursion::Outlined => self.outline(call, Outline::Classes),
            Recursion::Joined | Recursion::General => self.outline(call, Outline::Modes),
        }
    }

    /// The state after a call, given one of its answers.
    pub fn resume(
        &mut self,
        point: Point,
        state: PatternId,
        answer: PatternId,
    ) -> Option<PatternId> {
        self.apply(Operation::Perform(point), state, Some(answer))
    }

    /// The pattern of the terms that a goal stores or marks.
    pub fn observe(&mut self, point: Point, state: PatternId) -> Option<PatternId> {
        self.apply(Operation::Observe(point), state, None)
    }

    /// Adds a pattern to those that a place holds. Returns the pattern that is new there, if any.
    #[inline]
    pub fn grow(&mut self, place: Place, held: &mut Held, new: PatternId) -> Option<PatternId> {
        if held.is_empty() {
            held.push(new);
            return Some(new);
        }
        if held.contains(&new) { None } else { self.add_another(place, held, new) }
    }

    fn add_another(&mut self, place: Place, held: &mut Held, new: PatternId) -> Option<PatternId> {
        let (program, components) = (self.program(), &self.problem.components);
        let component = match place {
            Place::Call(procedure) | Place::Answer(procedure) => {
                components.of_procedure(procedure).0
            }
            Place::State(point) => self.component_of(program.goals[point].clause),
        };
        let level = self.plan.level(component);
        if self.plan.policy.keeps_sets && !level.joins_sets {
            if held.len() < self.problem.limits.set_size {
                held.push(new);
                return Some(new);
            }
            self.note(component, Excess::SetSize);
        }
        // What is read from a store is a copy, of which the simple operations lose nothing.
        let is_store = matches!(place, Place::Answer(it) if program.procedures[it].is_store());
        let last = held.len() - 1;
        let outcome = self.transfer.joined(held[last], new, level.is_simple || is_store);
        let joined = self.noting_overflow(outcome, |_| component)?;
        (!held.contains(&joined)).then(|| {
            held[last] = joined;
            joined
        })
    }

    #[inline]
    fn apply(
        &mut self,
        operation: Operation,
        state: PatternId,
        answer: Option<PatternId>,
    ) -> Option<PatternId> {
        let component = |this: &Self| this.component_of(operation.clause(this.program()));
        let is_simple = self.plan.has_simple && self.plan.level(component(self)).is_simple;
        let outcome =
            self.transfer.apply(&self.problem.operations, operation, is_simple, state, answer);
        self.noting_overflow(outcome, component)
    }

    #[inline]
    fn noting_overflow(
        &mut self,
        outcome: Outcome,
        component: impl Fn(&Self) -> ComponentId,
    ) -> Option<PatternId> {
        if outcome.has_overflowed {
            self.has_overflowed = true;
            if self.problem.interpreter.traits.overflow == Overflow::Simplifies {
                self.note(component(self), Excess::PatternSize);
            }
        }
        outcome.pattern()
    }

    fn note(&mut self, component: ComponentId, excess: Excess) {
        if self.excesses.last() != Some(&(component, excess)) {
            self.excesses.push((component, excess));
        }
    }

    fn component_of(&self, clause: ClauseId) -> ComponentId {
        self.problem.components.of_clause(self.program(), clause)
    }
}

impl Deref for Semantics<'_> {
    type Target = dyn Transfer;

    fn deref(&self) -> &Self::Target {
        &*self.transfer
    }
}

impl DerefMut for Semantics<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut *self.transfer
    }
}
