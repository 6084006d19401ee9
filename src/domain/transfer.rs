//! A domain as the solvers see it: over interned patterns, with memoing and budgets.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::meaning::Meaning;
use super::operation::{Operation, OperationId, Operations};
use super::semantics::{Call, Held, PatternId, Policy, Semantics, Widening};
use super::{Description, Domain, Values};
use crate::program::{Action, ClauseId, Expr, Point, ProcedureId, Program, Usage};

/// How many call patterns a procedure may have, at the most and at the least. Further ones are
/// joined.
const VARIANTS: (usize, usize) = (64, 4);
/// How often the join of the further ones may grow before it is coarsened as well.
const PATIENCE: usize = 1;
/// How many patterns one place may hold when they are kept as a set. Further ones are joined.
const SET_SIZE: usize = 128;
/// Sets may have this many members in all, after their first. From then on patterns are joined.
const SET_MEMBERS: usize = 20_000;

/// The interned patterns, indexed by [`PatternId`].
pub type Patterns<P> = IndexSet<P, FxBuildHasher>;

/// The [`Semantics`] of a program in a domain.
pub struct Transfer<'p, D: Domain> {
    pub domain: D,
    program: &'p Program,
    policy: Policy,
    patterns: Patterns<D::Pattern>,
    operations: Operations,
    /// The result of each operation on a state, and perhaps an answer.
    memo: FxHashMap<(OperationId, PatternId, Option<PatternId>), Outcome>,
    joins: FxHashMap<(PatternId, PatternId), Outcome>,
    tops: FxHashMap<usize, PatternId>,
    spent: Spent,
    widened: BTreeSet<(ProcedureId, Widening)>,
}

/// A memoised pattern.
#[derive(Clone, Copy)]
struct Outcome {
    pattern: PatternId,
    exists: bool,
    is_widened: bool,
}

/// How much of the budgets one solver has used.
#[derive(Default)]
struct Spent {
    /// The variant that each call pattern has been given.
    variants: FxHashMap<(ProcedureId, PatternId), PatternId>,
    /// For each procedure, how many variants it has, and the join of the calls past the budget.
    procedures: Vec<(u32, Option<PatternId>)>,
    set_members: usize,
}

impl Spent {
    fn nothing(program: &Program) -> Spent {
        Spent { procedures: vec![(0, None); program.procedures.len()], ..Spent::default() }
    }
}

impl<'p, D: Domain> Transfer<'p, D> {
    pub fn new(domain: D, program: &'p Program, policy: Policy) -> Self {
        Transfer {
            domain,
            program,
            policy,
            patterns: [D::Pattern::default()].into_iter().collect(),
            operations: Operations::new(program, D::Values::HAS_FUNCTORS),
            memo: FxHashMap::default(),
            joins: FxHashMap::default(),
            tops: FxHashMap::default(),
            spent: Spent::nothing(program),
            widened: BTreeSet::new(),
        }
    }

    pub fn pattern(&self, id: PatternId) -> &D::Pattern {
        &self.patterns[id.index()]
    }

    /// For working in the domain while patterns are being read.
    pub fn parts(&mut self) -> (&mut D, &Patterns<D::Pattern>) {
        (&mut self.domain, &self.patterns)
    }

    pub fn intern(&mut self, pattern: D::Pattern) -> PatternId {
        PatternId::new(self.patterns.insert_full(pattern).0)
    }

    fn outcome(&mut self, pattern: Option<D::Pattern>) -> Outcome {
        let (exists, is_widened) = (pattern.is_some(), self.domain.take_widened());
        Outcome {
            pattern: pattern.map_or(PatternId::EMPTY, |pattern| self.intern(pattern)),
            exists,
            is_widened,
        }
    }

    #[inline]
    fn apply(
        &mut self,
        operation: Operation,
        state: PatternId,
        answer: Option<PatternId>,
    ) -> Option<PatternId> {
        let key = (self.operations.id(operation), state, answer);
        let outcome = self.memo.get(&key).copied().unwrap_or_else(|| {
            let outcome = self.compute(operation, state, answer);
            self.memo.insert(key, outcome);
            outcome
        });
        if outcome.is_widened {
            let clause = match operation {
                Operation::Enter(clause) => clause,
                Operation::Perform(point) | Operation::Observe(point) => {
                    self.program.goals[point].clause
                }
            };
            self.widened.insert((self.program.clauses[clause].procedure, Widening::PatternSize));
        }
        outcome.exists.then_some(outcome.pattern)
    }

    #[inline(never)]
    fn compute(
        &mut self,
        operation: Operation,
        state: PatternId,
        answer: Option<PatternId>,
    ) -> Outcome {
        let (program, state) = (self.program, &self.patterns[state.index()]);
        let meaning =
            Meaning { domain: &mut self.domain, program, keeps_sets: self.policy.keeps_sets };
        let pattern = match (operation, answer) {
            (Operation::Enter(clause), _) => meaning.enter(&program.clauses[clause], state),
            (Operation::Observe(point), _) => meaning.observe(&program.goals[point], state),
            (Operation::Perform(point), None) => meaning.step(&program.goals[point], state),
            (Operation::Perform(point), Some(answer)) => {
                meaning.resume(&program.goals[point], state, &self.patterns[answer.index()])
            }
        };
        self.outcome(pattern)
    }

    /// The call pattern itself while the budget lasts, and then the join of all further ones.
    fn variant(&mut self, procedure: ProcedureId, pattern: PatternId) -> PatternId {
        if let Some(variant) = self.spent.variants.get(&(procedure, pattern)) {
            return *variant;
        }
        let budget = (D::VARIANT_GOALS / self.program.goals.len()).clamp(VARIANTS.1, VARIANTS.0);
        let (count, overflow) = self.spent.procedures[procedure.index()];
        let mut variant = pattern;
        if count as usize >= budget {
            variant = overflow.map_or(pattern, |overflow| self.join(overflow, pattern));
            if overflow != Some(variant) && count as usize >= budget + PATIENCE {
                let coarse = self.domain.coarsen(&self.patterns[variant.index()]);
                variant = coarse.map_or(variant, |coarse| self.intern(coarse));
            }
            self.spent.procedures[procedure.index()].1 = Some(variant);
            self.widened.insert((procedure, Widening::Variants));
        }
        self.spent.procedures[procedure.index()].0 += u32::from(overflow != Some(variant));
        self.spent.variants.insert((procedure, pattern), variant);
        variant
    }

    fn joined(&mut self, left: PatternId, right: PatternId) -> Outcome {
        if left == right {
            return Outcome { pattern: left, exists: true, is_widened: false };
        }
        let key = (left.min(right), left.max(right));
        self.joins.get(&key).copied().unwrap_or_else(|| {
            let pattern =
                self.domain.join(&self.patterns[left.index()], &self.patterns[right.index()]);
            let outcome = self.outcome(Some(pattern));
            self.joins.insert(key, outcome);
            outcome
        })
    }

    /// Whether a set may gain a member as it is.
    fn has_room(&mut self, held: &Held) -> bool {
        self.spent.set_members += 1;
        held.len() < SET_SIZE && self.spent.set_members <= SET_MEMBERS
    }
}

impl<D: Domain> Semantics for Transfer<'_, D> {
    fn enter(&mut self, clause: ClauseId, call: PatternId) -> Option<PatternId> {
        self.apply(Operation::Enter(clause), call, None)
    }

    fn step(&mut self, point: Point, state: PatternId) -> Option<PatternId> {
        match self.program.goals[point].action {
            Action::Cut | Action::Commit | Action::SoftCommit => Some(state),
            Action::Exit(_) => self.observe(point, state),
            _ => self.apply(Operation::Perform(point), state, None),
        }
    }

    fn call(&mut self, point: Point, state: PatternId) -> Option<Call> {
        let Action::Call { procedure, args, usage, .. } = &self.program.goals[point].action else {
            return None;
        };
        let pattern = match usage {
            Usage::Load => {
                return Some(Call { variant: PatternId::EMPTY, pattern: PatternId::EMPTY });
            }
            _ if self.policy.is_goal_independent => self.top(args.len()),
            _ => self.observe(point, state)?,
        };
        if self.policy.is_monovariant || self.policy.is_goal_independent {
            return Some(Call { variant: PatternId::EMPTY, pattern });
        }
        let variant = self.variant(*procedure, pattern);
        Some(Call { variant, pattern: variant })
    }

    fn resume(&mut self, point: Point, state: PatternId, answer: PatternId) -> Option<PatternId> {
        self.apply(Operation::Perform(point), state, Some(answer))
    }

    fn observe(&mut self, point: Point, state: PatternId) -> Option<PatternId> {
        let pattern = self.apply(Operation::Observe(point), state, None)?;
        let bounded = self.domain.bound(point, &self.patterns[pattern.index()]);
        Some(bounded.map_or(pattern, |bounded| self.intern(bounded)))
    }

    fn grow(
        &mut self,
        procedure: ProcedureId,
        held: &mut Held,
        new: PatternId,
    ) -> Option<PatternId> {
        if held.contains(&new) {
            return None;
        }
        let Some(&last) = held.last().filter(|_| !(self.policy.keeps_sets && self.has_room(held)))
        else {
            held.push(new);
            return Some(new);
        };
        let Outcome { pattern, is_widened, .. } = self.joined(last, new);
        self.widened.extend(is_widened.then_some((procedure, Widening::PatternSize)));
        self.widened.extend(self.policy.keeps_sets.then_some((procedure, Widening::SetSize)));
        (!held.contains(&pattern)).then(|| {
            held.pop();
            held.push(pattern);
            pattern
        })
    }

    fn join(&mut self, left: PatternId, right: PatternId) -> PatternId {
        self.joined(left, right).pattern
    }

    fn top(&mut self, arity: usize) -> PatternId {
        if let Some(top) = self.tops.get(&arity) {
            return *top;
        }
        let (mut state, args) =
            (self.domain.open(&D::Pattern::default(), 0, arity), Expr::vars(arity));
        self.domain.blur(&mut state, &args);
        let pattern = self.domain.close(state, &args);
        let top = self.outcome(pattern).pattern;
        self.tops.insert(arity, top);
        top
    }

    fn project(&mut self, pattern: PatternId, width: usize, terms: &[Expr]) -> Option<PatternId> {
        self.restrict(pattern, width, (&[], PatternId::EMPTY), terms)
    }

    fn restrict(
        &mut self,
        pattern: PatternId,
        width: usize,
        known: (&[Expr], PatternId),
        terms: &[Expr],
    ) -> Option<PatternId> {
        let mut state = self.domain.open(&self.patterns[pattern.index()], 0, width);
        let holds = known.0.is_empty()
            || self.domain.combine(&mut state, known.0, &self.patterns[known.1.index()]);
        let pattern = holds.then(|| self.domain.close(state, terms)).flatten();
        Some(self.outcome(pattern)).filter(|outcome| outcome.exists).map(|outcome| outcome.pattern)
    }

    fn may_overlap(&mut self, left: PatternId, right: PatternId, arity: usize) -> bool {
        (0..arity).all(|at| {
            let [left, right] =
                [left, right].map(|id| self.domain.value(&self.patterns[id.index()], at));
            self.domain.values().meet(left, right).is_some()
        })
    }

    fn on_the_side(&mut self, work: &mut dyn FnMut(&mut dyn Semantics)) {
        let spent = std::mem::replace(&mut self.spent, Spent::nothing(self.program));
        work(self);
        self.spent = spent;
    }

    fn restart(&mut self, policy: Policy) {
        (self.policy, self.spent) = (policy, Spent::nothing(self.program));
        self.memo.clear();
    }

    fn describe(&mut self, pattern: PatternId, names: &[String]) -> Description {
        self.domain.describe(&self.patterns[pattern.index()], names)
    }

    fn is_closed_under_substitution(&self) -> bool {
        D::IS_CLOSED_UNDER_SUBSTITUTION
    }

    fn is_condensing(&self) -> bool {
        D::IS_CONDENSING
    }

    fn widened(&self) -> &BTreeSet<(ProcedureId, Widening)> {
        &self.widened
    }
}
