//! From the literals that a search has found to arguments that can be typed at a prompt.
//!
//! The arguments are guessed, and the literals are then evaluated on them. So a slip in the guess,
//! or a contradiction that the search has missed, costs a certainty and never makes a false one.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::search::Model;
use super::terms::Choice;
use super::{Constraint, Formulas, Key, Literal, Node, Quantity, Sorts, Sum, TermId};
use crate::domain::types::Compounds;
use crate::program::Expr;
use crate::syntax::{Atom, Constant, dict_keys};

/// A term whose type has no example within this depth is left unbound.
const DEPTH_LIMIT: usize = 24;
/// Nor may an example have more subterms.
const SIZE_LIMIT: usize = 400;
/// Up to here, floats hold integers exactly.
const EXACT: f64 = (1u64 << 52) as f64;

/// Values for some terms, and whether they are within their types and meet every literal.
pub fn example(formulas: &mut Formulas, model: &Model, terms: &[TermId]) -> (Vec<Expr>, bool) {
    let numbers = numbers(formulas, model);
    let values = FxHashMap::default();
    let mut guess = Guess { formulas, model, numbers, values, is_within_types: true };
    let values = terms.iter().map(|term| guess.build(*term, 0)).collect();
    let holds = model.literals.iter().all(|literal| guess.holds(*literal) == Some(true));
    (values, holds && guess.is_within_types)
}

struct Guess<'a, 'l> {
    formulas: &'a mut Formulas<'l>,
    model: &'a Model,
    numbers: FxHashMap<Quantity, f64>,
    values: FxHashMap<TermId, Expr>,
    is_within_types: bool,
}

/// Undoes the elimination, taking for each quantity the plainest number within its bounds.
fn numbers(formulas: &Formulas, model: &Model) -> FxHashMap<Quantity, f64> {
    let mut numbers = FxHashMap::default();
    for (quantity, constraints) in model.bounds.iter().rev() {
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        let (mut least, mut most) = (low, high);
        for Constraint { sum, is_strict } in constraints {
            let others = sum.multiples.iter().filter(|(other, _)| other != quantity);
            let others = others
                .map(|(other, factor)| *factor as f64 * *numbers.entry(*other).or_insert(0.0));
            let factor = sum.factor(*quantity) as f64;
            let bound = -(sum.constant as f64 + others.sum::<f64>()) / factor;
            if factor > 0.0 {
                low = low.max(bound);
                least = least.max(if *is_strict { bound.floor() + 1.0 } else { bound.ceil() });
            } else {
                high = high.min(bound);
                most = most.min(if *is_strict { bound.ceil() - 1.0 } else { bound.floor() });
            }
        }
        let is_integer = matches!(*quantity, Quantity::Value(it) if model.is_integer(formulas, it));
        let number =
            if least <= most || is_integer { least.max(most.min(0.0)) } else { (low + high) / 2.0 };
        numbers.insert(*quantity, number + 0.0);
    }
    numbers
}

impl Guess<'_, '_> {
    fn build(&mut self, term: TermId, depth: usize) -> Expr {
        let equals = self.model.equals(term);
        let known = equals.iter().find_map(|equal| self.values.get(equal)).cloned();
        let choice = self.model.choose(self.formulas, term);
        let is_small = depth < DEPTH_LIMIT && self.values.len() < SIZE_LIMIT;
        let value = match (known, choice.filter(|_| is_small)) {
            (Some(known @ Expr::Constant(constant)), _)
                if self.formulas.terms.admits(term, Key::Constant(constant)) =>
            {
                Some(known)
            }
            // Of the few integers of its type, it is the one that the inequalities have picked.
            (_, Some(Choice::Key(Key::Constant(Constant::Integer(_)))))
                if self.numbers.contains_key(&Quantity::Value(term)) =>
            {
                self.unnamed(term, Sorts::INTEGER)
            }
            (_, Some(Choice::Key(Key::Constant(constant)))) => Some(Expr::Constant(constant)),
            (_, Some(Choice::Key(Key::Functor(name, _)))) if dict_keys(name).is_some() => None,
            (_, Some(Choice::Key(key @ Key::Functor(name, arity)))) => {
                let args = (0..arity).map(|at| {
                    let part = self.formulas.terms.part(term, key, at);
                    self.build(part, depth + 1)
                });
                Some(Expr::Compound(name, args.collect()))
            }
            (_, Some(Choice::Other(sort))) => self.unnamed(term, sort),
            (_, None) => None,
        };
        // No example is a dict.
        let terms = &self.formulas.terms;
        let only_dicts =
            matches!(terms.lattice.alternatives(terms.ty(term)).compounds, Compounds::Dicts { .. });
        let value = value.filter(|it| !only_dicts || !matches!(it, Expr::Compound(..)));
        self.is_within_types &= value.is_some();
        let value = value.unwrap_or(Expr::var(term.index()));
        self.values.insert(term, value.clone());
        value
    }

    /// A term of a sort that no literal rules out.
    fn unnamed(&self, term: TermId, sort: Sorts) -> Option<Expr> {
        let is_named = |literal: &Literal| match *literal {
            Literal::Same(a, b) => a == term || b == term,
            _ => literal.subject() == Some(term),
        };
        let number = self.numbers.get(&Quantity::Value(term));
        let rank = self.numbers.get(&Quantity::Rank(term));
        let is_idle = number.or(rank).is_none() && !self.model.literals.iter().any(is_named);
        if sort == Sorts::VAR || is_idle && self.formulas.terms.sorts(term).meets(Sorts::VAR) {
            return Some(Expr::var(term.index()));
        }
        let number = number.or(rank).copied().unwrap_or(0.0);
        let may_be_float = self.formulas.terms.sorts(term).meets(Sorts::FLOAT);
        let is_fraction = sort == Sorts::INTEGER && number.fract() != 0.0 && may_be_float;
        let sort = if is_fraction { Sorts::FLOAT } else { sort };
        let place = rank.map_or(0, |rank| self.ranks().filter(|other| other < rank).count());
        let direction = if self.formulas.terms.range(term).high < i64::MAX { -1.0 } else { 1.0 };
        let steps = 0..self.model.literals.len() + 2;
        let mut samples =
            steps.map_while(|step| sample(sort, number + direction * step as f64, place + step));
        let is_allowed = |key| {
            self.formulas.terms.admits(term, key)
                && !self.model.literals.contains(&Literal::IsNot(term, key))
        };
        samples.find(|value| key(value).is_some_and(is_allowed))
    }

    fn ranks(&self) -> impl Iterator<Item = f64> {
        let numbers = self.numbers.iter();
        numbers.filter(|(quantity, _)| matches!(quantity, Quantity::Rank(_))).map(|(_, rank)| *rank)
    }

    /// `None` if that cannot be told.
    fn holds(&self, literal: Literal) -> Option<bool> {
        Some(match literal {
            Literal::Within(term, sorts) => {
                sorts.meets(key(&self.value(term)?).map_or(Sorts::VAR, Key::sort))
            }
            Literal::Is(term, wanted) => key(&self.value(term)?) == Some(wanted),
            Literal::IsNot(term, barred) => key(&self.value(term)?) != Some(barred),
            Literal::Same(left, right) => self.value(left)? == self.value(right)?,
            Literal::Linear(at) => {
                let Constraint { sum, is_strict } = &self.formulas.constraints[at];
                let sign = self.sign(sum)?;
                sign.is_gt() || sign.is_eq() && !is_strict
            }
            Literal::Holds(..) => return None,
        })
    }

    fn value(&self, term: TermId) -> Option<Expr> {
        match self.formulas.terms.node(term) {
            Node::Constant(constant) => Some(Expr::Constant(*constant)),
            Node::Compound(name, args) => {
                let args = args.iter().map(|arg| self.value(*arg));
                Some(Expr::Compound(*name, args.collect::<Option<_>>()?))
            }
            _ => self.values.get(&term).cloned(),
        }
    }

    fn sign(&self, sum: &Sum) -> Option<Ordering> {
        if let [(Quantity::Rank(left), factor), (Quantity::Rank(right), _)] = sum.multiples[..] {
            let order = standard_order(&self.value(left)?, &self.value(right)?)?;
            return Some(if factor > 0 { order } else { order.reverse() });
        }
        // One or two summands have the right sign whatever the rounding; more must be exact.
        let mut summands = vec![sum.constant as f64];
        for (quantity, factor) in &sum.multiples {
            let Quantity::Value(term) = quantity else { return None };
            summands.push(*factor as f64 * number(&self.value(*term)?)?);
        }
        let is_exact = summands.iter().all(|summand| summand.abs() < EXACT)
            || summands.len() == 2 && summands[0] as i128 == sum.constant;
        summands.iter().sum::<f64>().partial_cmp(&0.0).filter(|_| is_exact)
    }
}

/// The term of a sort that has this value if it is a number, or else this place in the order.
fn sample(sort: Sorts, number: f64, place: usize) -> Option<Expr> {
    let word = Atom::new(&match u8::try_from(place) {
        Ok(letter @ ..25) => char::from(b'a' + letter).to_string(),
        _ => format!("z{place}"),
    });
    Some(Expr::Constant(match sort {
        _ if number.abs() >= EXACT || number.is_nan() => return None,
        Sorts::INTEGER => Constant::Integer(number as i64),
        Sorts::FLOAT => Constant::Float(number.to_bits()),
        Sorts::ATOM => Constant::Atom(word),
        Sorts::STRING => Constant::String(word),
        Sorts::COMPOUND => {
            return Some(Expr::Compound(word, [Expr::Constant(Constant::Integer(0))].into()));
        }
        _ => return None,
    }))
}

fn key(value: &Expr) -> Option<Key> {
    match value {
        Expr::Constant(constant) => Some(Key::Constant(*constant)),
        Expr::Compound(name, args) => Some(Key::Functor(*name, args.len())),
        Expr::Var(_) | Expr::Opaque(_) => None,
    }
}

fn number(value: &Expr) -> Option<f64> {
    match value {
        Expr::Constant(Constant::Integer(integer)) => {
            Some(*integer as f64).filter(|number| number.abs() < EXACT)
        }
        Expr::Constant(Constant::Float(bits)) => Some(f64::from_bits(*bits)),
        _ => None,
    }
}

/// The standard order, as far as all systems agree on it.
fn standard_order(left: &Expr, right: &Expr) -> Option<Ordering> {
    match (left, right) {
        _ if left == right => Some(Ordering::Equal),
        (Expr::Constant(Constant::Integer(a)), Expr::Constant(Constant::Integer(b))) => {
            Some(a.cmp(b))
        }
        (Expr::Constant(Constant::Atom(a)), Expr::Constant(Constant::Atom(b))) => {
            Some(a.as_str().cmp(b.as_str()))
        }
        (Expr::Constant(Constant::Integer(_)), Expr::Constant(Constant::Atom(_)))
        | (Expr::Constant(_), Expr::Compound(..)) => Some(Ordering::Less),
        (Expr::Constant(Constant::Atom(_)), Expr::Constant(Constant::Integer(_)))
        | (Expr::Compound(..), Expr::Constant(_)) => Some(Ordering::Greater),
        _ => None,
    }
}
