//! A domain as the solvers see it: over interned patterns, with memoing.

mod effect;
pub mod interpreter;
mod meaning;
pub mod operation;
mod results;

use std::any::Any;

use rustc_hash::FxHashMap;

use super::{Description, Domain, Outline, Overflow, Values};
use crate::id::id;
use crate::interner::Interner;
use crate::keyed;
use crate::program::{Expr, Region};
use meaning::Meaning;
use operation::{Operation, OperationId, Operations};

id! {
    /// An interned pattern. See [`Interner`] for what may be done with it.
    PatternId
}

impl PatternId {
    /// The pattern of no terms.
    pub const EMPTY: PatternId = PatternId(0);
    /// No pattern has this id.
    pub const NONE: PatternId = PatternId(u32::MAX);
}

/// The patterns at one place: just one, unless they are kept as a set.
pub type Held = keyed::Held<PatternId>;

/// The result of an operation.
#[derive(Clone, Copy)]
pub struct Outcome {
    pattern: PatternId,
    /// See [`Overflow`].
    pub has_overflowed: bool,
}

/// The constants of a [`Domain`].
#[derive(Clone, Copy)]
pub struct Traits {
    pub is_closed_under_substitution: bool,
    pub is_condensing: bool,
    pub has_functors: bool,
    pub has_outlines: bool,
    pub overflow: Overflow,
}

/// The operations of some domain, for one thread. `None` means that no run gets there.
pub trait Transfer: Any + Send {
    /// What an operation makes of a state, and perhaps of an answer.
    fn apply(
        &mut self,
        operations: &Operations,
        operation: Operation,
        is_simple: bool,
        state: PatternId,
        answer: Option<PatternId>,
    ) -> Outcome;

    fn joined(&mut self, left: PatternId, right: PatternId, is_simple: bool) -> Outcome;

    /// See [`Domain::outline`].
    fn outline(&mut self, pattern: PatternId, outline: Outline) -> PatternId;

    /// See [`Domain::as_listed`].
    fn as_listed(&mut self, call: PatternId) -> PatternId;

    /// The pattern of any arguments.
    fn top(&mut self, arity: usize) -> PatternId;

    /// The pattern of `terms`, over the variables of a pattern and new ones, `width` in all, once
    /// `known` has been found to hold of some other terms.
    fn restrict(
        &mut self,
        pattern: PatternId,
        width: usize,
        known: (&[Expr], PatternId),
        terms: &[Expr],
    ) -> Option<PatternId>;

    /// The terms that are given from now on are those of code in this region.
    fn enter_region(&mut self, region: &Region);

    /// A quick test, which fails only if no terms are within both patterns.
    fn may_overlap(&mut self, left: PatternId, right: PatternId, arity: usize) -> bool;

    fn describe(&mut self, pattern: PatternId, names: &[String]) -> Description;

    /// See [`Domain::fingerprint`].
    fn fingerprint(&self, pattern: PatternId) -> u64;

    fn traits(&self) -> Traits;

    /// One with the same ids, for another thread.
    fn fork(&self) -> Box<dyn Transfer>;

    fn join(&mut self, left: PatternId, right: PatternId) -> PatternId {
        self.joined(left, right, false).pattern
    }

    fn join_all(&mut self, patterns: &[PatternId]) -> Option<PatternId> {
        patterns.iter().copied().reduce(|all, one| self.join(all, one))
    }

    fn is_within(&mut self, lower: PatternId, upper: PatternId) -> bool {
        self.join(lower, upper) == upper
    }

    /// [`Transfer::restrict`] with nothing known.
    fn project(&mut self, pattern: PatternId, width: usize, terms: &[Expr]) -> Option<PatternId> {
        self.restrict(pattern, width, (&[], PatternId::EMPTY), terms)
    }
}

/// The [`Transfer`] of a domain.
pub struct Memoised<D: Domain> {
    pub domain: D,
    pub patterns: Interner<D::Pattern>,
    /// By operation, state and answer; those of the simple operations apart from the others.
    memo: [FxHashMap<(OperationId, PatternId, PatternId), Outcome>; 2],
    joins: [FxHashMap<(PatternId, PatternId), Outcome>; 2],
    outlines: FxHashMap<(PatternId, Outline), PatternId>,
    listed: FxHashMap<PatternId, PatternId>,
    tops: FxHashMap<usize, PatternId>,
}

impl Outcome {
    pub fn pattern(self) -> Option<PatternId> {
        (self.pattern != PatternId::NONE).then_some(self.pattern)
    }
}

impl<D: Domain> Memoised<D> {
    pub(super) fn boxed(domain: D) -> Box<dyn Transfer> {
        let mut patterns = Interner::default();
        patterns.intern(D::Pattern::default());
        Memoised::over(domain, patterns)
    }

    fn over(domain: D, patterns: Interner<D::Pattern>) -> Box<dyn Transfer> {
        let (memo, joins, outlines, listed, tops) = Default::default();
        Box::new(Memoised { domain, patterns, memo, joins, outlines, listed, tops })
    }

    pub fn intern(&mut self, pattern: D::Pattern) -> PatternId {
        PatternId::new(self.patterns.intern(pattern))
    }

    fn outcome(&mut self, pattern: Option<D::Pattern>) -> Outcome {
        self.domain.set_simple(false);
        let pattern = pattern.map_or(PatternId::NONE, |pattern| self.intern(pattern));
        Outcome { pattern, has_overflowed: self.domain.take_overflow() }
    }

    #[inline(never)]
    fn compute(
        &mut self,
        operations: &Operations,
        operation: Operation,
        state: PatternId,
        answer: Option<PatternId>,
    ) -> Outcome {
        let (program, state) = (operations.program, &self.patterns[state.index()]);
        let region = program.region(operation.clause(program));
        self.domain.enter_region(region);
        let recalls = matches!(operation, Operation::Perform(point) if program.recalls(point));
        let meaning = Meaning {
            domain: &mut self.domain,
            region,
            keeps_sets: operations.keeps_sets,
            recalls,
        };
        let pattern = match (operation, answer) {
            (Operation::Enter(clause), _) => {
                meaning.enter(&program.clauses[clause], program.guards_before(clause), state)
            }
            (Operation::Observe(point), _) => {
                meaning.observe(&program.goals[point], state, operations.depth_at(point))
            }
            (Operation::Perform(point), None) => meaning.step(&program.goals[point], state),
            (Operation::Perform(point), Some(answer)) => {
                meaning.resume(&program.goals[point], state, &self.patterns[answer.index()])
            }
        };
        self.outcome(pattern)
    }
}

impl<D: Domain> Transfer for Memoised<D> {
    fn apply(
        &mut self,
        operations: &Operations,
        operation: Operation,
        is_simple: bool,
        state: PatternId,
        answer: Option<PatternId>,
    ) -> Outcome {
        let key = (operations.id(operation), state, answer.unwrap_or(PatternId::NONE));
        if let Some(outcome) = self.memo[usize::from(is_simple)].get(&key) {
            return *outcome;
        }
        self.domain.set_simple(is_simple);
        let outcome = self.compute(operations, operation, state, answer);
        if operations.are_memoised {
            self.memo[usize::from(is_simple)].insert(key, outcome);
        }
        outcome
    }

    fn joined(&mut self, left: PatternId, right: PatternId, is_simple: bool) -> Outcome {
        if left == right {
            return Outcome { pattern: left, has_overflowed: false };
        }
        let key = (left.min(right), left.max(right));
        self.joins[usize::from(is_simple)].get(&key).copied().unwrap_or_else(|| {
            self.domain.set_simple(is_simple);
            let pattern =
                self.domain.join(&self.patterns[left.index()], &self.patterns[right.index()]);
            let outcome = self.outcome(Some(pattern));
            self.joins[usize::from(is_simple)].insert(key, outcome);
            outcome
        })
    }

    fn outline(&mut self, pattern: PatternId, outline: Outline) -> PatternId {
        self.outlines.get(&(pattern, outline)).copied().unwrap_or_else(|| {
            let coarse = self.domain.outline(&self.patterns[pattern.index()], outline);
            let coarse = coarse.map_or(pattern, |coarse| self.intern(coarse));
            self.outlines.insert((pattern, outline), coarse);
            coarse
        })
    }

    fn as_listed(&mut self, call: PatternId) -> PatternId {
        self.listed.get(&call).copied().unwrap_or_else(|| {
            let listed = self.domain.as_listed(&self.patterns[call.index()]);
            let listed = listed.map_or(call, |listed| self.intern(listed));
            self.listed.insert(call, listed);
            listed
        })
    }

    fn top(&mut self, arity: usize) -> PatternId {
        self.tops.get(&arity).copied().unwrap_or_else(|| {
            let (mut state, args) =
                (self.domain.open(&D::Pattern::default(), arity), Expr::vars(arity));
            self.domain.blur(&mut state, &args);
            let pattern = self.domain.close(state, &args);
            let top = self.outcome(pattern).pattern;
            self.tops.insert(arity, top);
            top
        })
    }

    fn restrict(
        &mut self,
        pattern: PatternId,
        width: usize,
        known: (&[Expr], PatternId),
        terms: &[Expr],
    ) -> Option<PatternId> {
        let mut state = self.domain.open(&self.patterns[pattern.index()], width);
        let holds = known.0.is_empty()
            || self.domain.combine(&mut state, known.0, &self.patterns[known.1.index()]);
        let pattern = holds.then(|| self.domain.close(state, terms)).flatten();
        self.outcome(pattern).pattern()
    }

    fn enter_region(&mut self, region: &Region) {
        self.domain.enter_region(region);
    }

    fn may_overlap(&mut self, left: PatternId, right: PatternId, arity: usize) -> bool {
        (0..arity).all(|at| {
            let [left, right] =
                [left, right].map(|id| self.domain.value(&self.patterns[id.index()], at));
            self.domain.values().meet(left, right).is_some()
        })
    }

    fn describe(&mut self, pattern: PatternId, names: &[String]) -> Description {
        self.domain.describe(&self.patterns[pattern.index()], names)
    }

    fn fingerprint(&self, pattern: PatternId) -> u64 {
        self.domain.fingerprint(&self.patterns[pattern.index()])
    }

    fn traits(&self) -> Traits {
        Traits {
            is_closed_under_substitution: D::IS_CLOSED_UNDER_SUBSTITUTION,
            is_condensing: D::IS_CONDENSING,
            has_functors: D::Values::HAS_FUNCTORS,
            has_outlines: D::HAS_OUTLINES,
            overflow: D::OVERFLOW,
        }
    }

    fn fork(&self) -> Box<dyn Transfer> {
        Memoised::over(self.domain.clone(), self.patterns.clone())
    }
}
