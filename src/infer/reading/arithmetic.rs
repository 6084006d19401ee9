//! Comparisons of numbers, and of terms in the standard order.
//!
//! Sums are multiplied out only over integers, since floats round. Any other expression is one
//! unknown number, which is enough to see that `X*Y > 0` and `X*Y =< 0` leave no gap. As in the
//! paper, NaN is ignored; so is the rounding of a large integer that is compared with a float.

use super::Reader;
use super::frame::Frame;
use crate::domain::Values;
use crate::infer::behaviour::{Behaviour, Test};
use crate::infer::logic::{Constraint, Formula, Formulas, Node, Quantity, Sorts, Sum, TermId};
use crate::program::Expr;
use crate::syntax::Constant;
use crate::system::{self, Determinism, Kind};

/// The outcomes for which a comparison holds: less, equal, greater.
#[derive(Clone, Copy)]
pub struct Relation([bool; 3]);

/// The value of an expression: `sum / scale`, under a condition.
struct Number {
    sum: Sum,
    scale: i128,
    is_integer: bool,
    /// What is known of the terms in it, and whether evaluating it might throw.
    given: Formula,
}

impl Relation {
    pub const EQUAL: Relation = Relation([false, true, false]);

    /// The relation that a comparison of numbers names, or of terms if it starts with `@`.
    pub fn named(name: &str) -> Option<Relation> {
        Some(Relation(match name.trim_start_matches('@') {
            "<" => [true, false, false],
            "=<" => [true, true, false],
            "=:=" => return Some(Relation::EQUAL),
            "=\\=" => [true, false, true],
            ">=" => [false, true, true],
            ">" => [false, false, true],
            _ => return None,
        }))
    }

    pub fn test(self, formulas: &mut Formulas, sides: &[Sum; 2]) -> Test {
        let converse = Relation(self.0.map(|holds| !holds));
        Test { holds: self.formula(formulas, sides), fails: converse.formula(formulas, sides) }
    }

    fn formula(self, formulas: &mut Formulas, [left, right]: &[Sum; 2]) -> Formula {
        let [less, equal, greater] = self.0;
        let mut below = |low, high| formulas.linear(Constraint::below(low, high, !equal));
        if less != greater {
            return if less { below(left, right) } else { below(right, left) };
        }
        let (down, up) = (below(left, right), below(right, left));
        if equal { formulas.and(down, up) } else { formulas.or(down, up) }
    }
}

impl Reader<'_> {
    pub(super) fn compare_numbers(
        &mut self,
        frame: &mut Frame,
        relation: Relation,
        args: &[Expr],
    ) -> Test {
        let numbers = [&args[0], &args[1]].map(|term| self.evaluate(frame, term));
        let [Some(left), Some(right)] = numbers else { return Test::UNKNOWN };
        let scaled =
            |own: &Number, other: &Number| own.sum.combine(other.scale, &Sum::default(), 0);
        let Some(sides) = scaled(&left, &right).zip(scaled(&right, &left)) else {
            return Test::UNKNOWN;
        };
        let Test { holds, fails } = relation.test(&mut self.formulas, &sides.into());
        let given = self.formulas.and(left.given, right.given);
        Test { holds: self.formulas.and(given, holds), fails: self.formulas.and(given, fails) }
    }

    pub(super) fn compare_terms(
        &mut self,
        frame: &mut Frame,
        relation: Relation,
        args: &[Expr],
    ) -> Test {
        let terms = &mut self.formulas.terms;
        let operands = [&args[0], &args[1]].map(|term| frame.build(term, terms));
        if operands.iter().any(|operand| operand.is_stale) {
            return Test::UNKNOWN;
        }
        let are_integers = operands.iter().all(|it| terms.sorts(it.term) == Sorts::INTEGER);
        let sides = operands.map(|it| match are_integers {
            true => terms.value(it.term),
            false => Sum::of(Quantity::Rank(it.term)),
        });
        relation.test(&mut self.formulas, &sides)
    }

    /// `is/2`. The result keeps its expression, so that later tests on it are tests on the input.
    pub(super) fn is(&mut self, frame: &mut Frame, result: &Expr, expression: &Expr) -> Behaviour {
        let number = self.evaluate(frame, expression).filter(|number| number.scale == 1);
        let terms = &mut self.formulas.terms;
        let ty = terms.lattice.of_kind(&Kind::Number);
        let (term, evaluation) = match number {
            None => (terms.local(Some(ty)), Behaviour::counted(Determinism::Det)),
            Some(Number { sum, is_integer, given, .. }) => {
                let term = match sum.as_constant().map(i64::try_from) {
                    Some(Ok(integer)) if is_integer => terms.constant(Constant::Integer(integer)),
                    _ if is_integer => terms.result(sum, true),
                    // Two expressions may have one value as `1` and `1.0` do.
                    _ if matches!(expression, Expr::Compound(..)) => terms.result(sum, false),
                    _ => terms.local(Some(ty)),
                };
                (term, Test { holds: given, ..Test::TRUE }.behaviour(&mut self.formulas))
            }
        };
        let assignment = self.assign(frame, result, term);
        evaluation.then(assignment, &mut self.formulas)
    }

    /// `None` if two evaluations of it might differ.
    fn evaluate(&mut self, frame: &mut Frame, expression: &Expr) -> Option<Number> {
        if let Some(number) = self.linear(frame, expression) {
            return Some(number);
        }
        let operand = frame.build(expression, &mut self.formulas.terms);
        if operand.is_stale || self.is_impure(operand.term) {
            return None;
        }
        let term = operand.term;
        if let Node::Constant(Constant::Float(bits)) = self.formulas.terms.node(term)
            && let Some((numerator, scale)) = fraction(f64::from_bits(*bits))
        {
            let sum = Sum::constant(numerator);
            return Some(Number { sum, scale, is_integer: false, given: Formula::TRUE });
        }
        // Anything but a number may throw, and a variable certainly does.
        let ty = frame.type_of(expression, self.formulas.terms.lattice);
        let is_number = Sorts::of(self.formulas.terms.lattice, ty).is_within(Sorts::NUMBER);
        let number = self.formulas.within(term, Sorts::NUMBER);
        let other = self.formulas.within(term, !(Sorts::NUMBER | Sorts::VAR));
        let given = self.formulas.or_both(number, other, Formula::maybe(!is_number));
        Some(Number { sum: self.formulas.terms.value(term), scale: 1, is_integer: false, given })
    }

    /// An expression that is linear in integers.
    fn linear(&mut self, frame: &mut Frame, expression: &Expr) -> Option<Number> {
        let (name, args) = match expression {
            Expr::Compound(name, args) => (name.as_str(), &args[..]),
            _ => return self.integer(frame, expression),
        };
        let (left, right) = match (name, args) {
            ("+" | "-", [only]) => (
                self.integer(frame, &Expr::Constant(Constant::Integer(0)))?,
                self.linear(frame, only)?,
            ),
            ("+" | "-" | "*", [left, right]) => {
                (self.linear(frame, left)?, self.linear(frame, right)?)
            }
            ("mod", [_, Expr::Constant(Constant::Integer(modulus @ 1..))]) => {
                return self.remainder(frame, expression, *modulus);
            }
            _ => return None,
        };
        let sum = match (name, left.sum.as_constant()) {
            ("+", _) => left.sum.combine(1, &right.sum, 1),
            ("-", _) => left.sum.combine(1, &right.sum, -1),
            (_, Some(factor)) => left.sum.combine(0, &right.sum, factor),
            (_, None) => left.sum.combine(right.sum.as_constant()?, &right.sum, 0),
        };
        Some(Number { sum: sum?, given: self.formulas.and(left.given, right.given), ..left })
    }

    fn integer(&mut self, frame: &mut Frame, term: &Expr) -> Option<Number> {
        let terms = &mut self.formulas.terms;
        let operand = frame.build(term, terms);
        let is_integer = terms.sorts(operand.term) == Sorts::INTEGER
            || term
                .as_var()
                .is_some_and(|var| Sorts::of(terms.lattice, frame.ty(var)) == Sorts::INTEGER);
        (is_integer && !operand.is_stale).then(|| Number {
            sum: self.formulas.terms.value(operand.term),
            scale: 1,
            is_integer,
            given: self.formulas.within(operand.term, Sorts::INTEGER),
        })
    }

    /// `X mod N` is an integer from 0 to below `N`.
    fn remainder(&mut self, frame: &mut Frame, expression: &Expr, modulus: i64) -> Option<Number> {
        let operand = frame.build(expression, &mut self.formulas.terms);
        if operand.is_stale || self.is_impure(operand.term) {
            return None;
        }
        let sum = Sum::of(Quantity::Value(self.formulas.terms.remainder(operand.term)));
        let bounds = [
            Constraint::below(&Sum::constant(0), &sum, false),
            Constraint::below(&sum, &Sum::constant(modulus.into()), true),
        ];
        let [low, high] = bounds.map(|bound| self.formulas.linear(bound));
        let range = self.formulas.and(low, high);
        Some(Number { sum, scale: 1, is_integer: true, given: self.formulas.doubt(range) })
    }

    fn is_impure(&self, term: TermId) -> bool {
        match self.formulas.terms.node(term) {
            Node::Constant(Constant::Atom(name)) => system::is_impure_function(name.as_str()),
            Node::Compound(name, args) => {
                system::is_impure_function(name.as_str())
                    || args.iter().any(|arg| self.is_impure(*arg))
            }
            _ => false,
        }
    }
}

/// A float of moderate size as an exact numerator over a power of two.
fn fraction(float: f64) -> Option<(i128, i128)> {
    let scales = (0..64).map(|exponent| 1_i128 << exponent).filter(|_| float.abs() < 1e15);
    let mut scaled = scales.map(|scale| (float * scale as f64, scale));
    scaled.find(|(scaled, _)| scaled.fract() == 0.0).map(|(scaled, scale)| (scaled as i128, scale))
}
