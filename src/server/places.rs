//! Between spans, and lines with columns in UTF-16.

use std::cell::RefCell;
use std::collections::HashMap;

use gen_lsp_types::{Location, Position, Range, TextEdit, Uri, WorkspaceEdit};
use rustc_hash::FxHashMap;

use super::uris::{Uris, canonical};
use crate::load::Project;
use crate::syntax::{SourceId, Span};

/// Words the spans of one project.
pub struct Places<'a> {
    project: &'a Project,
    uris: &'a Uris,
    known: RefCell<FxHashMap<SourceId, Uri>>,
}

/// The byte at a position. One past the end of a line or of the text is taken to be at that end.
pub fn offset(text: &str, Position { line, character }: Position) -> usize {
    let bytes = text.as_bytes();
    let ends = bytes.iter().enumerate().filter(|(at, byte)| {
        **byte == b'\n' || **byte == b'\r' && bytes.get(at + 1) != Some(&b'\n')
    });
    let mut starts = std::iter::once(0).chain(ends.map(|(at, _)| at + 1));
    let Some(start) = starts.nth(line as usize) else { return text.len() };
    let mut units = 0;
    let is_past = |(_, next): &(usize, char)| {
        units += next.len_utf16();
        units > character as usize || matches!(next, '\n' | '\r')
    };
    text[start..].char_indices().find(is_past).map_or(text.len(), |(at, _)| start + at)
}

pub fn units(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

impl<'a> Places<'a> {
    pub fn new(project: &'a Project, uris: &'a Uris) -> Places<'a> {
        Places { project, uris, known: RefCell::default() }
    }

    pub fn position(&self, span: Span) -> Position {
        let (line, before) = self.project.line_before(span);
        Position { line: line as u32 - 1, character: units(before) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span), end: self.position(Span { start: span.end, ..span }) }
    }

    pub fn uri(&self, source: SourceId) -> Uri {
        let new = || self.uris.of(&self.project.source(source).path);
        self.known.borrow_mut().entry(source).or_insert_with(new).clone()
    }

    pub fn location(&self, span: Span) -> Location {
        Location { uri: self.uri(span.source), range: self.range(span) }
    }

    pub fn edit(&self, span: Span, text: &str) -> TextEdit {
        let path = || canonical(&self.project.source(span.source).path);
        let has_returns = text.contains('\n') && self.uris.with_returns.contains(&path());
        let new_text = if has_returns { text.replace('\n', "\r\n") } else { text.to_owned() };
        TextEdit { range: self.range(span), new_text }
    }

    pub fn edits<'t>(&self, edits: impl Iterator<Item = (Span, &'t str)>) -> WorkspaceEdit {
        let mut changes = HashMap::<Uri, Vec<TextEdit>>::new();
        for (span, text) in edits {
            changes.entry(self.uri(span.source)).or_default().push(self.edit(span, text));
        }
        WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_every_kind_of_line_end() {
        let text = "a\u{1F600}b\r\nc\rd\n";
        let at = |line, character| offset(text, Position { line, character });
        assert_eq!([at(0, 1), at(0, 2), at(0, 3), at(0, 99)], [1, 1, 5, 6]);
        assert_eq!([at(1, 0), at(2, 0), at(2, 5), at(3, 0), at(9, 9)], [8, 10, 11, 12, 12]);
    }
}
