//! Conjunctions and disjunctions of literals, shared in one arena.

use super::{Constraint, Key, Sorts, TermId, Terms};
use crate::id::id;

id! {
    /// A condition on the arguments of a call.
    Formula
}

/// One test that is understood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Within(TermId, Sorts),
    Is(TermId, Key),
    /// It is unbound, or has another principal functor.
    IsNot(TermId, Key),
    /// The two are identical.
    Same(TermId, TermId),
    /// An index into [`Formulas::constraints`].
    Linear(usize),
    /// A goal has, or has not, a solution. Nothing is known of it but that it does the same twice.
    Holds(TermId, bool),
}

/// What the parts of a formula that are not understood are taken to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubts {
    /// They hold. A formula that cannot hold then describes what never happens.
    Granted,
    /// They hold, but for [`Formula::ELSEWHERE`].
    Own,
    /// They do not hold. A formula that holds then describes what certainly happens.
    Refused,
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// It holds or not by the [`Doubts`] alone.
    Constant,
    Literal(Literal),
    And(Formula, Formula),
    Or(Formula, Formula),
}

#[derive(Clone, Copy)]
struct Entry {
    shape: Shape,
    /// For each of the [`Doubts`], as bits: whether it holds of all inputs, and of none.
    always: u8,
    never: u8,
    is_exact: bool,
}

/// The formulas over one set of terms.
pub struct Formulas<'l> {
    pub terms: Terms<'l>,
    pub(super) constraints: Vec<Constraint>,
    entries: Vec<Entry>,
}

impl Formula {
    pub const FALSE: Formula = Formula(0);
    pub const TRUE: Formula = Formula(1);
    /// A condition that is not understood.
    pub const MAYBE: Formula = Formula(2);
    /// A callee fails, by no test that can be brought to bear on the caller's arguments.
    pub const ELSEWHERE: Formula = Formula(3);

    pub fn maybe(is_possible: bool) -> Formula {
        if is_possible { Formula::MAYBE } else { Formula::FALSE }
    }

    pub fn known(holds: bool) -> Formula {
        if holds { Formula::TRUE } else { Formula::FALSE }
    }
}

impl Literal {
    /// The one term whose principal functor it restricts.
    pub(super) fn subject(self) -> Option<TermId> {
        match self {
            Literal::Within(term, _) | Literal::Is(term, _) | Literal::IsNot(term, _) => Some(term),
            _ => None,
        }
    }
}

impl Doubts {
    const fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// For the constants of [`Formula`], in order, the doubts under which each holds.
const CONSTANTS: [u8; 4] =
    [0, ALL, Doubts::Granted.bit() | Doubts::Own.bit(), Doubts::Granted.bit()];
const ALL: u8 = 7;

impl<'l> Formulas<'l> {
    pub fn new(terms: Terms<'l>) -> Self {
        let constant = |always: u8| Entry {
            shape: Shape::Constant,
            always,
            never: ALL & !always,
            is_exact: always == 0 || always == ALL,
        };
        Formulas { terms, constraints: Vec::new(), entries: CONSTANTS.map(constant).into() }
    }

    /// Forgets all formulas and terms, and keeps their memory.
    pub fn clear(&mut self) {
        self.terms.clear();
        self.constraints.clear();
        self.entries.truncate(CONSTANTS.len());
    }

    pub fn and(&mut self, left: Formula, right: Formula) -> Formula {
        match (left, right) {
            (Formula::FALSE, _) | (_, Formula::FALSE) => Formula::FALSE,
            (Formula::TRUE, other) | (other, Formula::TRUE) => other,
            (Formula::MAYBE, Formula::ELSEWHERE) | (Formula::ELSEWHERE, Formula::MAYBE) => {
                Formula::ELSEWHERE
            }
            _ if left == right => left,
            _ => {
                let (a, b) = (self.entries[left.index()], self.entries[right.index()]);
                let (always, never) = (a.always & b.always, a.never | b.never);
                self.add(Shape::And(left, right), always, never, a.is_exact && b.is_exact)
            }
        }
    }

    pub fn or(&mut self, left: Formula, right: Formula) -> Formula {
        match (left, right) {
            (Formula::TRUE, _) | (_, Formula::TRUE) => Formula::TRUE,
            (Formula::FALSE, other) | (other, Formula::FALSE) => other,
            (Formula::MAYBE, Formula::ELSEWHERE) | (Formula::ELSEWHERE, Formula::MAYBE) => {
                Formula::MAYBE
            }
            _ if left == right => left,
            _ => {
                let (a, b) = (self.entries[left.index()], self.entries[right.index()]);
                let (always, never) = (a.always | b.always, a.never & b.never);
                self.add(Shape::Or(left, right), always, never, a.is_exact && b.is_exact)
            }
        }
    }

    /// `otherwise ∨ (first ∧ second)`.
    pub fn or_both(&mut self, otherwise: Formula, first: Formula, second: Formula) -> Formula {
        let both = self.and(first, second);
        self.or(otherwise, both)
    }

    /// A condition that is necessary, but is not known to be enough.
    pub fn doubt(&mut self, formula: Formula) -> Formula {
        self.and(formula, Formula::MAYBE)
    }

    pub fn within(&mut self, term: TermId, sorts: Sorts) -> Formula {
        match self.terms.sorts(term) {
            own if own.is_within(sorts) => Formula::TRUE,
            own if !own.meets(sorts) => Formula::FALSE,
            _ => self.literal(Literal::Within(term, sorts)),
        }
    }

    /// That a term has a principal functor, and that it has not.
    pub fn is(&mut self, term: TermId, key: Key) -> [Formula; 2] {
        let is_not = Literal::IsNot(term, key);
        if !self.terms.admits(term, key) {
            [Formula::FALSE, Formula::TRUE]
        } else if self.terms.choose(term, [is_not].into_iter()).is_none() {
            [Formula::TRUE, Formula::FALSE]
        } else {
            [self.literal(Literal::Is(term, key)), self.literal(is_not)]
        }
    }

    /// `None` stands for a constraint whose numbers have grown too large.
    pub fn linear(&mut self, constraint: Option<Constraint>) -> Formula {
        let Some(constraint) = constraint else { return Formula::MAYBE };
        if let Some(holds) = constraint.truth() {
            return Formula::known(holds);
        }
        self.constraints.push(constraint);
        self.literal(Literal::Linear(self.constraints.len() - 1))
    }

    pub fn literal(&mut self, literal: Literal) -> Formula {
        self.add(Shape::Literal(literal), 0, 0, true)
    }

    /// That a goal has a solution, and that it has none. This only ties two calls of the goal
    /// together, so it is no obstacle to a certainty that the conditions beside it give.
    pub fn outcomes(&mut self, goal: TermId) -> [Formula; 2] {
        let shapes = [true, false].map(|holds| Shape::Literal(Literal::Holds(goal, holds)));
        shapes.map(|shape| self.add(shape, Doubts::Refused.bit(), 0, true))
    }

    fn add(&mut self, shape: Shape, always: u8, never: u8, is_exact: bool) -> Formula {
        self.entries.push(Entry { shape, always, never, is_exact });
        Formula::new(self.entries.len() - 1)
    }

    /// Whether a formula holds, if that plainly does not depend on the input.
    pub fn truth(&self, formula: Formula, doubts: Doubts) -> Option<bool> {
        let Entry { always, never, .. } = self.entries[formula.index()];
        ((always | never) & doubts.bit() != 0).then_some(always & doubts.bit() != 0)
    }

    /// Whether all of it is understood.
    pub fn is_exact(&self, formula: Formula) -> bool {
        self.entries[formula.index()].is_exact
    }

    pub(super) fn shape(&self, formula: Formula) -> Shape {
        self.entries[formula.index()].shape
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }
}
