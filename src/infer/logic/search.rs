//! The search for literals that make a formula hold and do not contradict each other.
//!
//! It is a tableau: conjunctions are taken apart at once, and disjunctions are tried one side
//! after the other. The sides that clauses give rise to mostly exclude each other, so it walks the
//! decision tree that a compiler would build for them.

use smallvec::{SmallVec, smallvec};

use super::formula::Shape;
use super::linear::{self, Bounds, Solved};
use super::terms::Choice;
use super::{Constraint, Doubts, Formula, Formulas, Key, Literal, Quantity, Sorts, Sum, TermId};
use crate::domain::Range;
use crate::syntax::Constant;

/// How much work a search may do, counted in literals that are looked at.
const FUEL: usize = 400_000;
/// How much more for each formula, so that a large predicate can at least be gone through.
const FUEL_PER_FORMULA: usize = 16;
/// A branch with more literals is given up: a table of facts that large covers no type.
const LITERAL_LIMIT: usize = 2_048;
/// What an inequality costs each time that it is solved.
const INEQUALITY_COST: usize = 8;

/// What a search has found.
pub enum Outcome {
    Impossible,
    Possible(Model),
    /// The budget has run out.
    Undecided,
}

/// Literals in which no contradiction has been found.
#[derive(Default)]
pub struct Model {
    pub(super) literals: Vec<Literal>,
    pub(super) bounds: Bounds,
}

struct Search<'a> {
    formulas: &'a Formulas<'a>,
    doubts: Doubts,
    model: Model,
    is_assumed: Vec<bool>,
    trail: Vec<Formula>,
    /// Linked lists of disjunctions that are yet to be decided.
    agenda: Vec<([Formula; 2], Link)>,
    fuel: usize,
}

type Link = Option<usize>;

/// The side of a disjunction that is yet to be tried, and the state to try it in.
struct Alternative {
    formula: Formula,
    agenda: Link,
    literals: usize,
    trail: usize,
}

/// Whether a formula can hold of some input.
pub fn search(formulas: &Formulas, formula: Formula, doubts: Doubts) -> Outcome {
    match formulas.truth(formula, doubts) {
        Some(true) => Outcome::Possible(Model::default()),
        Some(false) => Outcome::Impossible,
        None => Search {
            formulas,
            doubts,
            model: Model::default(),
            is_assumed: vec![false; formula.index() + 1],
            trail: Vec::new(),
            agenda: Vec::new(),
            fuel: FUEL + FUEL_PER_FORMULA * formulas.len(),
        }
        .run(formula),
    }
}

impl Outcome {
    pub fn is_impossible(&self) -> bool {
        matches!(self, Outcome::Impossible)
    }
}

impl Search<'_> {
    fn run(mut self, formula: Formula) -> Outcome {
        let mut alternatives = vec![Alternative { formula, agenda: None, literals: 0, trail: 0 }];
        while let Some(Alternative { mut formula, mut agenda, literals, trail }) =
            alternatives.pop()
        {
            self.model.literals.truncate(literals);
            self.trail.drain(trail..).for_each(|undone| self.is_assumed[undone.index()] = false);
            while self.assume(formula, &mut agenda) && self.fuel > 0 {
                let Some([first, second]) = self.next_disjunction(&mut agenda) else {
                    if self.has_numbers(true) {
                        return Outcome::Possible(self.model);
                    }
                    break;
                };
                let (literals, trail) = (self.model.literals.len(), self.trail.len());
                alternatives.push(Alternative { formula: second, agenda, literals, trail });
                formula = first;
            }
            if self.fuel == 0 {
                return Outcome::Undecided;
            }
        }
        Outcome::Impossible
    }

    /// Takes on the literals of a conjunction, and puts its disjunctions on the agenda. False on a
    /// contradiction, or when the fuel is spent.
    fn assume(&mut self, formula: Formula, agenda: &mut Link) -> bool {
        let mut pending: SmallVec<[Formula; 16]> = smallvec![formula];
        let mut touches_numbers = false;
        while let Some(formula) = pending.pop() {
            match self.formulas.truth(formula, self.doubts) {
                _ if !self.spend(1) => return false,
                Some(false) => return false,
                Some(true) => continue,
                None if std::mem::replace(&mut self.is_assumed[formula.index()], true) => continue,
                None => self.trail.push(formula),
            }
            match self.formulas.shape(formula) {
                Shape::Constant => {}
                Shape::And(left, right) => pending.extend([right, left]),
                Shape::Or(left, right) => {
                    self.agenda.push(([left, right], *agenda));
                    *agenda = Some(self.agenda.len() - 1);
                }
                Shape::Literal(literal) => {
                    self.model.literals.push(literal);
                    touches_numbers |= matches!(literal, Literal::Linear(_));
                    let count = self.model.literals.len();
                    let cost = if count > LITERAL_LIMIT { self.fuel } else { count };
                    if !self.spend(cost) || !self.allows(literal) {
                        return false;
                    }
                }
            }
        }
        !touches_numbers || self.has_numbers(false)
    }

    /// The next one that does not hold already.
    fn next_disjunction(&mut self, agenda: &mut Link) -> Option<[Formula; 2]> {
        loop {
            let sides;
            (sides, *agenda) = self.agenda[(*agenda)?];
            if !sides.iter().any(|side| self.is_assumed[side.index()]) {
                return Some(sides);
            }
        }
    }

    fn spend(&mut self, cost: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(cost);
        self.fuel > 0
    }

    /// Whether the newest literal agrees with the others, arithmetic aside.
    fn allows(&self, literal: Literal) -> bool {
        match literal {
            Literal::Linear(_) => true,
            Literal::Holds(goal, holds) => {
                !self.model.literals.contains(&Literal::Holds(goal, !holds))
            }
            Literal::Within(term, _)
            | Literal::Is(term, _)
            | Literal::IsNot(term, _)
            | Literal::Same(term, _) => {
                let equals = self.model.equals(term);
                equals.iter().all(|term| self.model.choose(self.formulas, *term).is_some())
            }
        }
    }

    /// Whether the inequalities can hold, together with what heads say of the same integers. It
    /// costs more to mind the integers that they rule out, so that waits until the end.
    fn has_numbers(&mut self, is_last: bool) -> bool {
        let Formulas { constraints, terms, .. } = self.formulas;
        let mut system = Vec::new();
        for literal in &self.model.literals {
            if let Literal::Linear(at) = literal {
                system.push(constraints[*at].clone());
            }
        }
        self.model.bounds.clear();
        if system.is_empty() {
            return true;
        }
        let mut bounded: Vec<TermId> = (system.iter().flat_map(|it| &it.sum.multiples))
            .filter_map(
                |(quantity, _)| {
                    if let Quantity::Value(term) = quantity { Some(*term) } else { None }
                },
            )
            .filter(|term| {
                terms.range(*term) != Range::ALL && self.model.is_integer(self.formulas, *term)
            })
            .collect();
        bounded.sort_unstable();
        bounded.dedup();
        for term in bounded {
            let (value, Range { low, high }) = (terms.value(term), terms.range(term));
            let [least, most] = [low, high].map(|bound| Sum::constant(bound.into()));
            system.extend(Constraint::below(&least, &value, false).filter(|_| low > i64::MIN));
            system.extend(Constraint::below(&value, &most, false).filter(|_| high < i64::MAX));
        }
        let mut gaps = Vec::new();
        for literal in &self.model.literals {
            match *literal {
                Literal::Is(term, Key::Constant(Constant::Integer(integer))) => {
                    let (value, integer) = (terms.value(term), Sum::constant(integer.into()));
                    system.extend(Constraint::below(&value, &integer, false));
                    system.extend(Constraint::below(&integer, &value, false));
                }
                Literal::IsNot(term, Key::Constant(Constant::Integer(integer)))
                    if is_last && self.model.is_integer(self.formulas, term) =>
                {
                    gaps.push((integer, term));
                }
                _ => {}
            }
        }
        gaps.sort_unstable();
        gaps.dedup();
        self.avoids(system, &gaps)
    }

    /// Whether a system has a solution in which each term differs from its integer.
    fn avoids(&mut self, system: Vec<Constraint>, gaps: &[(i64, TermId)]) -> bool {
        if !self.spend((1 + system.len()) * INEQUALITY_COST + self.model.literals.len()) {
            return false;
        }
        let is_integer = |quantity| match quantity {
            Quantity::Value(term) => self.model.is_integer(self.formulas, term),
            Quantity::Rank(_) => false,
        };
        match linear::solve(system.clone(), &is_integer) {
            Solved::Contradiction => return false,
            Solved::Consistent(bounds) => self.model.bounds = bounds,
            Solved::TooLarge => return self.spend(FUEL / 16),
        }
        let Some((&(integer, term), rest)) = gaps.split_first() else { return true };
        let (value, integer) = (self.formulas.terms.value(term), Sum::constant(integer.into()));
        [(&integer, &value), (&value, &integer)].into_iter().any(|(low, high)| {
            let side = system.iter().cloned().chain(Constraint::below(low, high, true));
            self.avoids(side.collect(), rest)
        })
    }
}

impl Model {
    /// A value for a term that the literals allow.
    pub(super) fn choose(&self, formulas: &Formulas, term: TermId) -> Option<Choice> {
        let equals = self.equals(term);
        let is_about = |literal: &Literal| literal.subject().is_some_and(|it| equals.contains(&it));
        let literals: SmallVec<[Literal; 8]> =
            self.literals.iter().copied().filter(is_about).collect();
        formulas.terms.choose(term, literals.iter().copied())
    }

    /// The terms that are identical to one, itself the first.
    pub(super) fn equals(&self, term: TermId) -> SmallVec<[TermId; 4]> {
        let mut equals: SmallVec<[TermId; 4]> = smallvec![term];
        let mut next = 0;
        while let Some(&known) = equals.get(next) {
            for literal in &self.literals {
                if let Literal::Same(a, b) = *literal
                    && let Some(other) = (a == known).then_some(b).or((b == known).then_some(a))
                    && !equals.contains(&other)
                {
                    equals.push(other);
                }
            }
            next += 1;
        }
        equals
    }

    /// Whether the value of a term is certainly an integer.
    pub(super) fn is_integer(&self, formulas: &Formulas, term: TermId) -> bool {
        let says_so = |literal: &Literal| match *literal {
            Literal::Within(own, sorts) => own == term && sorts == Sorts::INTEGER,
            Literal::Is(own, key) => own == term && key.sort() == Sorts::INTEGER,
            _ => false,
        };
        formulas.terms.sorts(term) == Sorts::INTEGER || self.literals.iter().any(says_so)
    }
}
