//! Numbers. Their syntax differs too much among the dialects for one regular expression.

use std::borrow::Cow;

use num_bigint::BigUint;
use num_integer::Integer;

use super::quoted::{self, Scanned, malformed};
use crate::syntax::{Atom, Constant, Dialect, Settings, chars};

/// The most digits of a rational number or of an integer that is not decimal. These need
/// arithmetic whose time is quadratic in their length.
const DIGIT_LIMIT: usize = 20_000;

/// Scans the number whose first digit is at `start`.
pub fn scan(text: &str, start: usize, settings: &Settings) -> Scanned<Constant> {
    let scanner = Scanner { text, start, dialect: settings.dialect };
    let whole = scanner.digits(start, 10);
    let special = match (&*whole.text, &text.as_bytes()[whole.end..]) {
        ("0", [b'\'', ..]) => scanner.character(whole.end + 1, settings.character_escapes),
        ("0", [b'x', ..]) => scanner.in_radix(whole.end + 1, 16),
        ("0", [b'o', ..]) => scanner.in_radix(whole.end + 1, 8),
        ("0", [b'b', ..]) => scanner.in_radix(whole.end + 1, 2),
        (radix, [b'\'', ..]) if settings.dialect.is_lenient() => {
            let radix = radix.parse().ok().filter(|radix| (2..=36).contains(radix));
            radix.and_then(|radix| scanner.in_radix(whole.end + 1, radix))
        }
        (_, [b'r', b'0'..=b'9', ..]) if settings.dialect.is_lenient() => scanner.rational(&whole),
        (_, [b'/', b'0'..=b'9', ..]) if settings.natural_rationals => scanner.rational(&whole),
        (_, [b'.' | b'e' | b'E', ..]) => scanner.float(whole.end),
        _ => None,
    };
    special.unwrap_or_else(|| Scanned { value: Ok(decimal(&whole.text)), end: whole.end })
}

/// The negative of a number that [`scan`] gave.
pub fn negated(number: Constant) -> Constant {
    match number {
        Constant::Integer(value) => Constant::Integer(-value),
        Constant::Float(bits) => Constant::Float((-f64::from_bits(bits)).to_bits()),
        Constant::BigInteger(digits) => decimal(&format!("-{}", digits.as_str())),
        Constant::Rational(text) => Constant::Rational(Atom::new(&format!("-{}", text.as_str()))),
        Constant::Atom(_) | Constant::Nil | Constant::String(_) => number,
    }
}

fn decimal(digits: &str) -> Constant {
    let big = |_| Constant::BigInteger(Atom::new(digits.trim_start_matches('0')));
    digits.parse().map_or_else(big, Constant::Integer)
}

/// Scans the forms of a number. Each gives `None` if the text turns out not to have that form.
struct Scanner<'t> {
    text: &'t str,
    start: usize,
    dialect: Dialect,
}

/// A run of digits, without the separators between its groups.
struct Digits<'t> {
    text: Cow<'t, str>,
    end: usize,
}

impl<'t> Scanner<'t> {
    fn digits(&self, mut at: usize, radix: u32) -> Digits<'t> {
        let mut text = Cow::Borrowed("");
        loop {
            let end = at + chars::run(&self.text[at..], |c| c.is_digit(radix));
            text += &self.text[at..end];
            match self.next_group(end, radix) {
                Some(next) if end > at => at = next,
                _ => return Digits { text, end },
            }
        }
    }

    /// Where the digits go on, in SWI-Prolog's `1_000_000` and `1 000 000`.
    fn next_group(&self, at: usize, radix: u32) -> Option<usize> {
        let next = match self.text.as_bytes().get(at)? {
            _ if !self.dialect.is_lenient() => return None,
            b'_' => at + 1 + chars::run(&self.text[at + 1..], chars::is_layout),
            b' ' if radix <= 10 => at + 1,
            _ => return None,
        };
        self.text[next..].starts_with(|c: char| c.is_digit(radix)).then_some(next)
    }

    /// What follows `0'`.
    fn character(&self, at: usize, escapes: bool) -> Option<Scanned<Constant>> {
        let code = |c: char, end| Scanned { value: Ok(Constant::Integer(c as i64)), end };
        let is_swi = self.dialect.is_lenient();
        match self.text[at..].chars().next()? {
            '\\' if escapes => match quoted::escape(self.text, at, self.dialect) {
                Scanned { value: Ok(c), end } => c.map(|c| code(c, end)),
                Scanned { value: Err(fault), end } => Some(Scanned { value: Err(fault), end }),
            },
            '\'' if self.text[at + 1..].starts_with('\'') => Some(code('\'', at + 2)),
            c if is_swi || !(c == '\'' || c.is_control()) => Some(code(c, at + c.len_utf8())),
            _ => None,
        }
    }

    /// What follows `0x`, `0o`, `0b` or `36'`.
    fn in_radix(&self, at: usize, radix: u32) -> Option<Scanned<Constant>> {
        let Digits { text, end } = self.digits(at, radix);
        if text.len() > DIGIT_LIMIT {
            return Some(self.too_long(end));
        }
        let value = match i64::from_str_radix(&text, radix) {
            Ok(value) => Constant::Integer(value),
            Err(_) => decimal(&BigUint::parse_bytes(text.as_bytes(), radix)?.to_string()),
        };
        Some(Scanned { value: Ok(value), end })
    }

    /// `1r3`, in lowest terms.
    fn rational(&self, numerator: &Digits<'_>) -> Option<Scanned<Constant>> {
        let Digits { text: denominator, end } = self.digits(numerator.end + 1, 10);
        if numerator.text.len() + denominator.len() > DIGIT_LIMIT {
            return Some(self.too_long(end));
        }
        let numerator: BigUint = numerator.text.parse().ok()?;
        let denominator: BigUint = denominator.parse().ok()?;
        if denominator == BigUint::ZERO {
            return Some(malformed(self.start, end, "a rational number cannot divide by zero"));
        }
        let divisor = numerator.gcd(&denominator);
        let value = if divisor == denominator {
            decimal(&(numerator / divisor).to_string())
        } else {
            let text = format!("{}r{}", numerator / &divisor, denominator / &divisor);
            Constant::Rational(Atom::new(&text))
        };
        Some(Scanned { value: Ok(value), end })
    }

    /// `1.5` and `1.5e3`; in SWI-Prolog also `1e3`, `1.0Inf` and `1.5NaN`.
    fn float(&self, whole_end: usize) -> Option<Scanned<Constant>> {
        let is_swi = self.dialect.is_lenient();
        let fraction = self.part(whole_end, &["."]);
        let exponent =
            self.part(fraction.unwrap_or(whole_end), &["e", "E", "e+", "E+", "e-", "E-"]);
        let end = if fraction.is_some() || is_swi { exponent.or(fraction)? } else { return None };
        let written = &self.text[self.start..end];
        let (value, end) = match (written, self.text.get(end..end + 3)) {
            ("1.0", Some("Inf")) if is_swi => (f64::INFINITY, end + 3),
            (_, Some("NaN")) if is_swi && written.starts_with("1.") => (f64::NAN, end + 3),
            _ => match written.parse::<f64>().ok()? {
                value if value.is_finite() => (value, end),
                _ => {
                    return Some(malformed(self.start, end, "this float is too large for 64 bits"));
                }
            },
        };
        Some(Scanned { value: Ok(Constant::Float(value.to_bits())), end })
    }

    /// The end of one of `leads` followed by decimal digits, if that is what stands at `at`.
    fn part(&self, at: usize, leads: &[&str]) -> Option<usize> {
        leads.iter().find_map(|lead| {
            let count = chars::run(self.text[at..].strip_prefix(lead)?, |c| c.is_ascii_digit());
            (count > 0).then_some(at + lead.len() + count)
        })
    }

    fn too_long(&self, end: usize) -> Scanned<Constant> {
        let message = format!("only a decimal integer can have more than {DIGIT_LIMIT} digits");
        malformed(self.start, end, message)
    }
}
