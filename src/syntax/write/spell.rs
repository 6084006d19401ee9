//! How constants are written, so that they read back as themselves.

use std::fmt::{self, Display, Formatter, Write};

use crate::syntax::{Atom, Constant, chars};

/// Quoted where needed.
impl Display for Atom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let text = self.as_str();
        if is_word(text) || is_symbolic(text) || matches!(text, "!" | ";" | "{}") {
            f.pad(text)
        } else {
            f.pad(&quote(text, '\''))
        }
    }
}

impl Display for Constant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Constant::Atom(atom) => atom.fmt(f),
            Constant::Nil => f.pad("[]"),
            Constant::Integer(value) => value.fmt(f),
            Constant::BigInteger(text) | Constant::Rational(text) => f.pad(text.as_str()),
            Constant::Float(bits) => f.pad(&float(f64::from_bits(bits))),
            Constant::String(text) => f.pad(&quote(text.as_str(), '"')),
        }
    }
}

/// Whether `text` is an unquoted name such as `foo_1` or `été`.
pub fn is_word(text: &str) -> bool {
    text.starts_with(chars::starts_word)
        && text.chars().all(|c| chars::continues_word(c) && is_long_established(c))
}

/// Whether `text` is an unquoted name such as `=..`.
pub fn is_symbolic(text: &str) -> bool {
    !matches!(text, "" | ".")
        && !text.contains("/*")
        && text.chars().all(|c| c.is_ascii() && chars::is_symbol(c))
}

/// Whether every version of Unicode that a Prolog system may follow classes `c` alike: Latin,
/// Greek and Cyrillic letters, kana, and the common ideographs and Hangul syllables.
fn is_long_established(c: char) -> bool {
    matches!(c,
        '\0'..='\x7f' | 'À'..='ž' | 'Ά'..='ώ' | 'Ѐ'..='џ' | 'ぁ'..='ん' | 'ァ'..='ヶ' | '一'..='龥'
        | '가'..='힣')
}

/// `text` between quotes, on one line, with only the escapes of ISO Prolog.
pub fn quote(text: &str, quote: char) -> String {
    let mut quoted = String::with_capacity(text.len() + 2);
    quoted.push(quote);
    for c in text.chars() {
        match c {
            '\n' => quoted.push_str(r"\n"),
            '\r' => quoted.push_str(r"\r"),
            '\t' => quoted.push_str(r"\t"),
            _ if c == quote || c == '\\' => quoted.extend(['\\', c]),
            _ if c.is_control() || (c != ' ' && chars::is_layout(c)) => {
                write!(quoted, r"\x{:x}\", u32::from(c)).expect("a string takes any text");
            }
            _ => quoted.push(c),
        }
    }
    quoted.push(quote);
    quoted
}

/// The shortest digits that give `value` back, with the fraction that Prolog insists on.
fn float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".to_owned();
    }
    if value.is_infinite() {
        return format!("{:?}Inf", value.signum());
    }
    let text = format!("{value:?}");
    if text.contains('.') { text } else { text.replace('e', ".0e") }
}
