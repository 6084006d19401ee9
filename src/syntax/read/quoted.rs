//! Quoted text and its escapes.

use std::borrow::Cow;

use super::error::{Fault, Place};
use crate::syntax::{Dialect, chars};

/// The outcome of scanning one token. It has an end even when malformed, so that reading can go on.
pub struct Scanned<T> {
    pub value: Result<T, Fault>,
    pub end: usize,
}

/// Scans the text whose opening quote is at `start`.
pub fn scan(text: &str, start: usize, dialect: Dialect, escapes: bool) -> Scanned<Cow<'_, str>> {
    let quote = text.as_bytes()[start];
    let is_strict = !dialect.is_lenient();
    let is_special = |byte: u8| {
        byte == quote || (byte == b'\\' && escapes) || (is_strict && byte.is_ascii_control())
    };
    let (mut content, mut fault, mut at) = (Cow::Borrowed(""), None, start + 1);
    loop {
        let plain = text[at..].bytes().position(is_special).unwrap_or(text.len() - at);
        content += &text[at..at + plain];
        at += plain;
        let special = match text.as_bytes()[at..] {
            [] | [b'\n', ..] | [b'\r', b'\n', ..] => {
                return Scanned { value: Err(unclosed(start)), end: at };
            }
            [b'\\', ..] => escape(text, at, dialect),
            [first, second, ..] if first == quote && second == quote => {
                Scanned { value: Ok(Some(quote.into())), end: at + 2 }
            }
            [first, ..] if first == quote => {
                return Scanned { value: fault.map_or(Ok(content), Err), end: at + 1 };
            }
            _ => malformed(at, at + 1, "a control character between quotes must be escaped"),
        };
        at = special.end;
        match special.value {
            Ok(c) => content.to_mut().extend(c),
            Err(error) => fault = fault.or(Some(error)),
        }
    }
}

/// The complaint about the quote at `start`.
pub fn unclosed(start: usize) -> Fault {
    Fault::new(Place::new(start, start + 1), "this quote is not closed")
}

/// Scans the escape whose `\` is at `start`. Those that continue a line stand for no character.
pub fn escape(text: &str, start: usize, dialect: Dialect) -> Scanned<Option<char>> {
    let Some(letter) = text[start + 1..].chars().next() else {
        return malformed(start, start + 1, "the text ends in the middle of an escape");
    };
    let after = start + 1 + letter.len_utf8();
    let is_swi = dialect.is_lenient();
    let nothing = |end| Scanned { value: Ok(None), end };
    let character = match letter {
        '\\' | '\'' | '"' | '`' => letter,
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        'e' if !dialect.is_strict() => '\x1b',
        's' if !dialect.is_strict() => ' ',
        '0'..='7' => return numeric(text, start, start + 1, 8, dialect),
        'x' => return numeric(text, start, after, 16, dialect),
        'u' if is_swi => return unicode(text, start, 4),
        'U' if is_swi => return unicode(text, start, 8),
        'c' if is_swi => return nothing(after + chars::run(&text[after..], chars::is_layout)),
        '\n' => return nothing(continuation(text, after, dialect)),
        '\r' if text[after..].starts_with('\n') => {
            return nothing(continuation(text, after + 1, dialect));
        }
        _ => {
            let letter = letter.escape_debug();
            let message = format!(r"`\{letter}` is not an escape; write `\\` for a backslash");
            return malformed(start, after, message);
        }
    };
    Scanned { value: Ok(Some(character)), end: after }
}

/// Where quoted text resumes on a continued line: SWI-Prolog drops the indentation.
fn continuation(text: &str, line: usize, dialect: Dialect) -> usize {
    line + chars::run(&text[line..], |c| dialect.is_lenient() && c != '\n' && chars::is_layout(c))
}

/// `\101\` or `\x41\`. SWI-Prolog does without the closing backslash.
fn numeric(
    text: &str,
    start: usize,
    first_digit: usize,
    radix: u32,
    dialect: Dialect,
) -> Scanned<Option<char>> {
    let end = first_digit + chars::run(&text[first_digit..], |c| c.is_digit(radix));
    let is_closed = text[end..].starts_with('\\');
    if !is_closed && !dialect.is_lenient() {
        return malformed(start, end, r"a numeric escape ends with a backslash, as in `\x41\`");
    }
    code_point(&text[first_digit..end], radix, start, end + usize::from(is_closed))
}

/// `\u00e9` or `\U0001f600`.
fn unicode(text: &str, start: usize, width: usize) -> Scanned<Option<char>> {
    let end = start + 2 + width;
    match text.get(start + 2..end).filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit())) {
        Some(digits) => code_point(digits, 16, start, end),
        None => {
            malformed(start, start + 2, format!("this escape needs {width} hexadecimal digits"))
        }
    }
}

fn code_point(digits: &str, radix: u32, start: usize, end: usize) -> Scanned<Option<char>> {
    match u32::from_str_radix(digits, radix).ok().and_then(char::from_u32) {
        Some(c) => Scanned { value: Ok(Some(c)), end },
        None => malformed(start, end, "this escape names no Unicode character"),
    }
}

/// A token that is wrong from `start` to `end`.
pub fn malformed<T>(start: usize, end: usize, message: impl Into<String>) -> Scanned<T> {
    Scanned { value: Err(Fault::new(Place::new(start, end), message)), end }
}
