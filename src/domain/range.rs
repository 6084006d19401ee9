//! Ranges of integers, and what arithmetic makes of them.

use std::cmp::Ordering;

/// The integers from `low` to `high`. The extremes of the type stand for no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ALL: Range = Range { low: i64::MIN, high: i64::MAX };
    pub const NEGATIVE: Range = Range { high: -1, ..Range::ALL };
    pub const NATURAL: Range = Range { low: 0, ..Range::ALL };
    pub const POSITIVE: Range = Range { low: 1, ..Range::ALL };

    pub const fn only(integer: i64) -> Range {
        Range { low: integer, high: integer }
    }

    /// The least that holds both.
    pub fn hull(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn meets(self, other: Range) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    /// The integers that can compare to one of these in a way that `holds` allows.
    pub fn compared(self, holds: impl Fn(Ordering) -> bool) -> Range {
        let gap = i64::from(!holds(Ordering::Equal));
        let Range { low, high } = self.plus(Range { low: gap, high: -gap });
        Range {
            low: if holds(Ordering::Less) { i64::MIN } else { low },
            high: if holds(Ordering::Greater) { i64::MAX } else { high },
        }
    }

    /// The values of a function that gives an integer, given those of its arguments.
    pub fn of_function(name: &str, args: &[Range]) -> Range {
        let is_natural = |range: &Range| range.low >= 0;
        match (name, args) {
            ("+", [only]) => *only,
            ("-", [only]) => only.negated(),
            ("+", [left, right]) => left.plus(*right),
            ("-", [left, right]) => left.plus(right.negated()),
            ("min", [a, b]) => Range { low: a.low.min(b.low), high: a.high.min(b.high) },
            ("max", [a, b]) => Range { low: a.low.max(b.low), high: a.high.max(b.high) },
            ("*", [left, right]) if left.low > 0 && right.low > 0 => Range::POSITIVE,
            ("abs" | "msb", [_]) | ("gcd", [_, _]) => Range::NATURAL,
            ("mod", [_, modulus]) if is_natural(modulus) => Range::NATURAL,
            ("/\\", [left, right]) if is_natural(left) || is_natural(right) => Range::NATURAL,
            ("*" | "//" | "div" | "rem" | ">>" | "<<" | "\\/" | "xor" | "random" | "sign", _)
                if args.iter().all(is_natural) =>
            {
                Range::NATURAL
            }
            _ => Range::ALL,
        }
    }

    fn negated(self) -> Range {
        let negated = |bound: i64| match bound {
            i64::MIN => i64::MAX,
            i64::MAX => i64::MIN,
            _ => -bound,
        };
        Range { low: negated(self.high), high: negated(self.low) }
    }

    fn plus(self, other: Range) -> Range {
        let sum =
            |a: i64, b: i64, none| if a == none || b == none { none } else { a.saturating_add(b) };
        Range {
            low: sum(self.low, other.low, i64::MIN).min(i64::MAX - 1),
            high: sum(self.high, other.high, i64::MAX).max(i64::MIN + 1),
        }
    }
}
