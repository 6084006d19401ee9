//! The meaning of each goal in a domain, over interned patterns, with memoing and budgets.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::effect::Effect;
use super::values::Row;
use super::{Description, Domain, Mode, Value, Values};
use crate::id::id;
use crate::program::{Action, ClauseId, Expr, Frame, Goal, Point, ProcedureId, Program, Usage};
use crate::syntax::Constant;
use crate::system::Kind;

/// How many call patterns a procedure may have. Further ones are joined.
const VARIANT_BUDGET: u32 = 64;
/// How many patterns one place may hold when they are kept as a set. Further ones are joined.
const SET_BUDGET: usize = 128;

id! {
    /// An interned pattern.
    PatternId
}

impl PatternId {
    /// The pattern of no terms. It is also the one variant of a procedure whose calls are not told
    /// apart.
    pub const EMPTY: PatternId = PatternId(0);
}

/// The settings that decide which fixpoint is meant.
#[derive(Clone, Copy, Debug, Default)]
pub struct Policy {
    /// All calls of a procedure are one variant.
    pub is_monovariant: bool,
    /// Patterns are kept as sets instead of being joined (Debray, definition 4.1).
    pub keeps_sets: bool,
    /// Every procedure has one call, with any arguments.
    pub is_goal_independent: bool,
}

/// A call in the abstract.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    /// Calls of one procedure with the same variant have the same answers.
    pub variant: PatternId,
    pub pattern: PatternId,
}

/// The patterns at one place: just one, unless they are kept as a set.
pub type Held = SmallVec<[PatternId; 2]>;

/// The interned patterns, indexed by [`PatternId`].
pub type Patterns<P> = IndexSet<P, FxBuildHasher>;

/// A budget that has run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Widening {
    PatternSize,
    Variants,
    SetSize,
}

/// All that a solver needs to know of a domain. `None` means that no run gets there.
pub trait Semantics {
    /// The state at the start of a clause.
    fn enter(&mut self, clause: ClauseId, call: PatternId) -> Option<PatternId>;

    /// The state after a goal that needs no answer, or the success pattern if it is an exit.
    fn step(&mut self, point: Point, state: PatternId) -> Option<PatternId>;

    /// The call that a goal makes.
    fn call(&mut self, point: Point, state: PatternId) -> Option<Call>;

    /// The state after a call, given one of its answers.
    fn resume(&mut self, point: Point, state: PatternId, answer: PatternId) -> Option<PatternId>;

    /// The pattern of the terms that a goal stores or marks.
    fn observe(&mut self, point: Point, state: PatternId) -> Option<PatternId>;

    /// Adds a pattern to those that some place of a procedure holds. Returns the pattern that is
    /// new there, if any.
    fn grow(
        &mut self,
        procedure: ProcedureId,
        held: &mut Held,
        new: PatternId,
    ) -> Option<PatternId>;

    fn join(&mut self, left: PatternId, right: PatternId) -> PatternId;

    /// The pattern of any arguments.
    fn top(&mut self, arity: usize) -> PatternId;

    /// The pattern of terms over the variables of a pattern and new ones, `width` in all.
    fn project(&mut self, pattern: PatternId, width: usize, terms: &[Expr]) -> Option<PatternId>;

    /// The same, once `known` has been found to hold of some other terms.
    fn restrict(
        &mut self,
        pattern: PatternId,
        width: usize,
        known: (&[Expr], PatternId),
        terms: &[Expr],
    ) -> Option<PatternId>;

    fn is_within(&mut self, lower: PatternId, upper: PatternId) -> bool {
        self.join(lower, upper) == upper
    }

    /// Does work that has a budget of variants to itself.
    fn on_the_side(&mut self, work: &mut dyn FnMut(&mut dyn Semantics));

    /// Makes ready for another solver. Patterns keep their ids.
    fn restart(&mut self, policy: Policy);

    fn describe(&mut self, pattern: PatternId, names: &[String]) -> Description;

    fn is_closed_under_substitution(&self) -> bool;

    fn is_condensing(&self) -> bool;

    /// The procedures in which a budget ran out.
    fn widened(&self) -> &BTreeSet<(ProcedureId, Widening)>;
}

/// The [`Semantics`] of a program in a domain.
pub struct Transfer<'p, D: Domain> {
    pub domain: D,
    program: &'p Program,
    policy: Policy,
    patterns: Patterns<D::Pattern>,
    memo: FxHashMap<Operation, Option<PatternId>>,
    /// Each join, and whether a budget coarsened it.
    joins: FxHashMap<(PatternId, PatternId), (PatternId, bool)>,
    tops: FxHashMap<usize, PatternId>,
    /// The variant that each call pattern has been given.
    variants: FxHashMap<(ProcedureId, PatternId), PatternId>,
    /// For each procedure, how many variants it has, and the join of the calls past the budget.
    spent: Vec<(u32, Option<PatternId>)>,
    widened: BTreeSet<(ProcedureId, Widening)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Enter(ClauseId, PatternId),
    Step(Point, PatternId),
    Observe(Point, PatternId),
    Resume(Point, PatternId, PatternId),
}

impl<'p, D: Domain> Transfer<'p, D> {
    pub fn new(domain: D, program: &'p Program, policy: Policy) -> Self {
        Transfer {
            domain,
            program,
            policy,
            patterns: [D::Pattern::default()].into_iter().collect(),
            memo: FxHashMap::default(),
            joins: FxHashMap::default(),
            tops: FxHashMap::default(),
            variants: FxHashMap::default(),
            spent: vec![(0, None); program.procedures.len()],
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

    fn intern(&mut self, pattern: D::Pattern) -> PatternId {
        PatternId::new(self.patterns.insert_full(pattern).0)
    }

    fn memoised(&mut self, operation: Operation) -> Option<PatternId> {
        if let Some(result) = self.memo.get(&operation) {
            return *result;
        }
        let goal = |point: Point| &self.program.goals[point];
        let (clause, pattern) = match operation {
            Operation::Enter(clause, call) => (clause, self.compute_entry(clause, call)),
            Operation::Step(point, state) => {
                (goal(point).clause, self.compute_step(goal(point), state))
            }
            Operation::Observe(point, state) => {
                (goal(point).clause, self.compute_terms(point, state))
            }
            Operation::Resume(point, state, answer) => {
                (goal(point).clause, self.compute_return(goal(point), state, answer))
            }
        };
        if self.domain.take_widened() {
            self.widened.insert((self.program.clauses[clause].procedure, Widening::PatternSize));
        }
        let result = pattern.map(|pattern| self.intern(pattern));
        self.memo.insert(operation, result);
        result
    }

    fn compute_entry(&mut self, clause: ClauseId, call: PatternId) -> Option<D::Pattern> {
        let (clause, call) = (&self.program.clauses[clause], &self.patterns[call.index()]);
        let (domain, width) = (&mut self.domain, clause.frame.width());
        if D::IS_CLOSED_UNDER_SUBSTITUTION {
            let mut state = domain.open(&D::Pattern::default(), 0, width);
            return domain
                .combine(&mut state, &clause.head, call)
                .then(|| keep(domain, state, &clause.frame))?;
        }
        let mut state = domain.open(call, width, width + clause.head.len());
        let mut equations = clause.head.iter().zip(width..);
        let unifies = equations.all(|(term, arg)| domain.unify(&mut state, &Expr::var(arg), term));
        unifies.then(|| keep(domain, state, &clause.frame))?
    }

    fn compute_step(&mut self, goal: &Goal, state: PatternId) -> Option<D::Pattern> {
        let is_ordered = self.program.parallel.is_none();
        let mut effect = Effect::new(
            &mut self.domain,
            &self.patterns[state.index()],
            goal.frame.width(),
            is_ordered,
        );
        let succeeds = match &goal.action {
            Action::Unify(left, right) => effect.unify(left, right),
            Action::Builtin(builtin, args) => effect.builtin(builtin, args),
            Action::IsVar(term) => effect.is_var(term, self.program.delays),
            Action::Copy(terms) => {
                effect.copy(&terms[..terms.len() / 2], &terms[terms.len() / 2..])
            }
            Action::Call { usage: Usage::FindAll(list), .. } => {
                effect.unify(list, &Expr::Constant(Constant::Nil))
            }
            Action::Unknown(_, terms) => {
                effect.domain.blur(&mut effect.state, terms);
                true
            }
            _ => true,
        };
        succeeds.then(|| keep(effect.domain, effect.state, &goal.frame))?
    }

    /// The pattern of the terms that a goal passes on.
    fn compute_terms(&mut self, point: Point, state: PatternId) -> Option<D::Pattern> {
        let goal = &self.program.goals[point];
        let (Action::Call { args: terms, .. }
        | Action::Store(_, terms)
        | Action::Mark(_, terms)
        | Action::Exit(terms)) = &goal.action
        else {
            return None;
        };
        let state = self.domain.open(&self.patterns[state.index()], 0, goal.frame.width());
        let pattern = self.domain.close(state, terms)?;
        Some(self.domain.bound(point, pattern))
    }

    fn compute_return(
        &mut self,
        goal: &Goal,
        state: PatternId,
        answer: PatternId,
    ) -> Option<D::Pattern> {
        let Action::Call { args, usage, .. } = &goal.action else { return None };
        let (before, answer) = (&self.patterns[state.index()], &self.patterns[answer.index()]);
        let domain = &mut self.domain;
        if let Usage::Keep = usage {
            let mut state = domain.open(before, 0, goal.frame.width());
            return domain
                .combine(&mut state, args, answer)
                .then(|| keep(domain, state, &goal.frame))?;
        }

        // The other usages bind terms to copies of what the answer holds.
        let mut values: Row<Value<D>> =
            (0..args.len()).map(|at| domain.value(answer, at)).collect();
        let mut terms = args.to_vec();
        if let Usage::FindAll(list) | Usage::Bag { list, .. } = usage {
            let element = self.policy.collected(domain.values(), values.pop()?);
            let (free, is_exact) = match usage {
                Usage::Bag { free, is_exact, .. } => (*free, *is_exact),
                _ => (0, true),
            };
            terms.truncate(free);
            values.truncate(free);
            if !is_exact {
                values.fill(domain.values().of_kind(&Kind::Any));
            }
            terms.push(list.clone());
            let mut list = domain.values().list_of(element);
            if matches!(usage, Usage::Bag { .. }) {
                list = domain.values().of_compound(crate::syntax::Atom::cons(), &[element, list]);
            }
            values.push(list);
        }
        let mut effect =
            Effect::new(domain, before, goal.frame.width(), self.program.parallel.is_none());
        effect
            .bind_to_copies(&terms, &values)
            .then(|| keep(effect.domain, effect.state, &goal.frame))?
    }

    /// The call pattern itself while the budget lasts, and then the join of all further ones.
    fn variant(&mut self, procedure: ProcedureId, pattern: PatternId) -> PatternId {
        if let Some(variant) = self.variants.get(&(procedure, pattern)) {
            return *variant;
        }
        let (count, overflow) = self.spent[procedure.index()];
        let mut variant = pattern;
        if count < VARIANT_BUDGET {
            self.spent[procedure.index()].0 += 1;
        } else {
            variant = overflow.map_or(pattern, |overflow| self.join(overflow, pattern));
            self.spent[procedure.index()].1 = Some(variant);
            self.widened.insert((procedure, Widening::Variants));
        }
        self.variants.insert((procedure, pattern), variant);
        variant
    }

    fn joined(&mut self, left: PatternId, right: PatternId) -> (PatternId, bool) {
        if left == right {
            return (left, false);
        }
        let key = (left.min(right), left.max(right));
        if let Some(known) = self.joins.get(&key) {
            return *known;
        }
        let pattern = self.domain.join(&self.patterns[left.index()], &self.patterns[right.index()]);
        let result = (self.intern(pattern), self.domain.take_widened());
        self.joins.insert(key, result);
        result
    }
}

impl Policy {
    /// The elements of a list of all answers, given one answer. Answers that are kept as a set are
    /// seen one at a time, so only groundness can be kept: the worst answer then speaks for all.
    fn collected<V: Values>(self, values: &mut V, answer: V::Value) -> V::Value {
        match values.mode(answer) {
            _ if !self.keeps_sets => answer,
            Mode::Ground => values.of_kind(&Kind::Ground),
            _ => values.of_kind(&Kind::Any),
        }
    }
}

/// The pattern of the variables that stay live.
fn keep<D: Domain>(domain: &mut D, state: D::State, frame: &Frame) -> Option<D::Pattern> {
    let live: SmallVec<[Expr; 16]> = frame.keep.iter().copied().map(Expr::Var).collect();
    domain.close(state, &live)
}

impl<D: Domain> Semantics for Transfer<'_, D> {
    fn enter(&mut self, clause: ClauseId, call: PatternId) -> Option<PatternId> {
        self.memoised(Operation::Enter(clause, call))
    }

    fn step(&mut self, point: Point, state: PatternId) -> Option<PatternId> {
        match self.program.goals[point].action {
            Action::Cut | Action::Commit | Action::SoftCommit => Some(state),
            Action::Exit(_) => self.observe(point, state),
            _ => self.memoised(Operation::Step(point, state)),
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
        self.memoised(Operation::Resume(point, state, answer))
    }

    fn observe(&mut self, point: Point, state: PatternId) -> Option<PatternId> {
        self.memoised(Operation::Observe(point, state))
    }

    fn grow(
        &mut self,
        procedure: ProcedureId,
        held: &mut Held,
        mut new: PatternId,
    ) -> Option<PatternId> {
        let room = if self.policy.keeps_sets { SET_BUDGET } else { 1 };
        if held.len() >= room && !held.contains(&new) {
            for pattern in held.iter() {
                let is_widened;
                (new, is_widened) = self.joined(*pattern, new);
                self.widened.extend(is_widened.then_some((procedure, Widening::PatternSize)));
            }
            if self.policy.keeps_sets {
                self.widened.insert((procedure, Widening::SetSize));
            } else if held[0] != new {
                held.clear();
            }
        }
        (!held.contains(&new)).then(|| {
            held.push(new);
            new
        })
    }

    fn join(&mut self, left: PatternId, right: PatternId) -> PatternId {
        self.joined(left, right).0
    }

    fn top(&mut self, arity: usize) -> PatternId {
        if let Some(top) = self.tops.get(&arity) {
            return *top;
        }
        let (mut state, args) =
            (self.domain.open(&D::Pattern::default(), 0, arity), Expr::vars(arity));
        self.domain.blur(&mut state, &args);
        let pattern = self.domain.close(state, &args).unwrap_or_default();
        self.domain.take_widened();
        let top = self.intern(pattern);
        self.tops.insert(arity, top);
        top
    }

    fn project(&mut self, pattern: PatternId, width: usize, terms: &[Expr]) -> Option<PatternId> {
        let state = self.domain.open(&self.patterns[pattern.index()], 0, width);
        let pattern = self.domain.close(state, terms)?;
        Some(self.intern(pattern))
    }

    fn restrict(
        &mut self,
        pattern: PatternId,
        width: usize,
        known: (&[Expr], PatternId),
        terms: &[Expr],
    ) -> Option<PatternId> {
        let mut state = self.domain.open(&self.patterns[pattern.index()], 0, width);
        let holds = self.domain.combine(&mut state, known.0, &self.patterns[known.1.index()]);
        let pattern = holds.then(|| self.domain.close(state, terms))??;
        Some(self.intern(pattern))
    }

    fn on_the_side(&mut self, work: &mut dyn FnMut(&mut dyn Semantics)) {
        let unspent = vec![(0, None); self.spent.len()];
        let saved =
            (std::mem::take(&mut self.variants), std::mem::replace(&mut self.spent, unspent));
        work(self);
        (self.variants, self.spent) = saved;
    }

    fn restart(&mut self, policy: Policy) {
        self.policy = policy;
        self.memo.clear();
        self.variants.clear();
        self.spent.fill((0, None));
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
