//! What can be told of a clause that is still being typed, and so cannot be read.

use super::Cursor;
use crate::load::ModuleId;
use crate::syntax::{Span, continues_word, is_symbol};

/// The text of a clause up to the cursor.
pub struct Typing<'a> {
    /// Where the clause starts.
    pub start: u32,
    /// The brackets that are still open, the innermost last.
    pub brackets: Vec<Bracket<'a>>,
    /// The cursor is in a comment or between quotes.
    pub is_in_text: bool,
}

pub struct Bracket<'a> {
    /// The text before it, if it is a round one.
    pub before: Option<&'a str>,
    pub commas: usize,
}

impl<'a> Typing<'a> {
    pub fn at(cursor: Cursor<'a>) -> Typing<'a> {
        let source = cursor.project().source(cursor.source);
        let earlier = source.terms.partition_point(|it| it.term.span.end < cursor.offset);
        let start = source.terms[..earlier].last().map_or(0, |it| it.term.span.start);
        let text = &source.text[..cursor.offset as usize];
        let mut typing = Typing { start, brackets: Vec::new(), is_in_text: false };
        let mut at = start as usize;
        while let Some(next) = text.get(at..).and_then(|rest| rest.chars().next()) {
            let (before, after) = (&text[..at], &text[at + next.len_utf8()..]);
            let skipped = match next {
                '%' => after.find('\n'),
                '/' if after.starts_with('*') => after.find("*/").map(|end| end + 2),
                '\'' if last_word(before) == "0" => Some(character(after)),
                '\'' | '"' | '`' => quotation(after, next),
                _ => {
                    typing.follow(before, next, after);
                    Some(0)
                }
            };
            let Some(skipped) = skipped else { return Typing { is_in_text: true, ..typing } };
            at += next.len_utf8() + skipped;
        }
        typing
    }

    fn follow(&mut self, before: &'a str, next: char, after: &str) {
        match next {
            '(' | '[' | '{' => {
                self.brackets.push(Bracket { before: (next == '(').then_some(before), commas: 0 })
            }
            ')' | ']' | '}' => _ = self.brackets.pop(),
            ',' => self.brackets.last_mut().into_iter().for_each(|it| it.commas += 1),
            '.' if after.starts_with(char::is_whitespace) && !before.ends_with(is_symbol) => {
                self.brackets.clear();
                self.start = before.len() as u32 + 1;
            }
            _ => {}
        }
    }

    /// The clause, as far as its full stop or a blank line.
    pub fn clause(&self, cursor: Cursor) -> Span {
        let rest = &cursor.project().source(cursor.source).text[cursor.offset as usize..];
        let ends = [".\n", ". ", "\n\n"].into_iter().filter_map(|end| rest.find(end));
        let end = cursor.offset + ends.min().unwrap_or(rest.len()) as u32;
        Span { source: cursor.source, start: self.start, end }
    }
}

/// The module that text at the cursor goes to.
pub fn module_at(cursor: Cursor) -> ModuleId {
    let source = cursor.project().source(cursor.source);
    let later = source.terms.iter().find(|it| cursor.offset <= it.term.span.end);
    later.map_or(source.module, |it| it.module)
}

/// The letters, digits and underscores that a text ends with.
pub fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(continues_word).len()..]
}

/// The length of what follows `0'`.
fn character(after: &str) -> usize {
    let count = if after.starts_with('\\') || after.starts_with("''") { 2 } else { 1 };
    after.chars().take(count).map(char::len_utf8).sum()
}

/// The length of a quotation after its first quote. One that is left open ends with its line.
fn quotation(after: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    let ends = |(_, next): &(usize, char)| {
        let ends = !is_escaped && (*next == quote || *next == '\n');
        is_escaped = !is_escaped && *next == '\\';
        ends
    };
    after.char_indices().find(ends).map(|(at, _)| at + 1)
}
