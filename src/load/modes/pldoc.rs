//! The headers of structured comments: `%! name(+Input:type, -Output) is det.`

use std::sync::LazyLock;

use super::{DeclaredArgument, DeclaredMode, ModeSource, determinism};
use crate::load::scan::{Notation, Operator};
use crate::load::terms::{Key, unqualified};
use crate::load::{Project, Source};
use crate::syntax::{Dialect, ReadTerm, Reader, Settings, SourceId, Span, Term};
use crate::system::Determinism;

/// A header with `...` is tried for this many more arguments, as many as `call/N` takes.
const MOST_REPEATS: usize = 8;

/// A line of a header without its comment marks, or several that make one mode.
struct Header {
    text: String,
    span: Span,
}

/// The modes that the comments of a file declare.
pub fn modes(project: &Project, source: &Source) -> Vec<DeclaredMode> {
    let mut headers: Vec<Header> = Vec::new();
    for line in source.comments.iter().flat_map(|comment| header_lines(source, *comment)) {
        let text = project.text(line);
        match headers.last_mut().filter(|header| header.goes_on_with(source, line, text)) {
            Some(header) => {
                header.text.extend([" ", text]);
                header.span.end = line.end;
            }
            None => headers.push(Header { text: text.to_owned(), span: line }),
        }
    }
    headers.iter().flat_map(|header| header.modes(project, source)).flatten().collect()
}

/// The lines of a comment that may hold modes: a `%!` or `%%` line at the left margin, or the
/// first paragraph of a `/**` comment.
fn header_lines(source: &Source, comment: Span) -> Vec<Span> {
    let (before, rest) = source.text.split_at(comment.start as usize);
    let text = &rest[..(comment.end - comment.start) as usize];
    let marks = ["%!", "%%", "/**"].into_iter().find_map(|marks| text.strip_prefix(marks));
    let is_at_margin = before.is_empty() || before.ends_with(['\n', '\r']);
    let Some(body) = marks.filter(|body| is_at_margin && body.starts_with(char::is_whitespace))
    else {
        return Vec::new();
    };
    let lines = body.strip_suffix("*/").unwrap_or(body).trim_start().lines();
    let lines = lines.map(|line| line.trim().trim_start_matches('*').trim_start());
    let span = |line: &str| {
        let start = comment.start + (line.as_ptr().addr() - text.as_ptr().addr()) as u32;
        Span { start, end: start + line.len() as u32, ..comment }
    };
    lines.take_while(|line| !line.is_empty()).map(span).collect()
}

impl Header {
    /// Whether the next line belongs to this mode: a bracket is open, or its `is det` follows.
    fn goes_on_with(&self, source: &Source, line: Span, text: &str) -> bool {
        let is_unfinished = self.text.matches('(').count() > self.text.matches(')').count()
            || self.text.ends_with(" is")
            || text.starts_with("is ");
        let gap = &source.text[self.span.end as usize..line.start as usize];
        is_unfinished && gap.matches('\n').count() <= 1
    }

    /// One mode, or with `...` one for each arity. `None` if the text is only prose.
    fn modes(&self, project: &Project, source: &Source) -> Option<Vec<DeclaredMode>> {
        let (head, determinism) = split_determinism(&self.text);
        let (head, lists) = head.strip_suffix("//").map_or((head, 0), |head| (head, 2));
        let ReadTerm { term, variables } = parse(head)?;
        let (qualifier, head) = unqualified(&term);
        let (name, written) = head.callable()?;
        let (fixed, repeated) = split_repeated(written);
        let read = |term: &Term| DeclaredArgument::read(term, &variables);
        let mode = |repeats| {
            let key = Key { name, arity: fixed.len() + repeats + lists };
            let predicate = project.declared_in(source.module, qualifier, key)?;
            let mut arguments: Vec<_> = fixed.iter().map(read).collect();
            let again = repeated.and_then(<[Term]>::first).map(read).unwrap_or_default();
            arguments.resize(fixed.len() + repeats, again);
            arguments.resize(key.arity, DeclaredArgument::default());
            let (span, source) = (self.span, ModeSource::PlDoc);
            Some(DeclaredMode { predicate, arguments, determinism, span, source })
        };
        Some((0..=repeated.map_or(0, |_| MOST_REPEATS)).filter_map(mode).collect())
    }
}

/// The head of `Head is det.`, and its determinism.
fn split_determinism(text: &str) -> (&str, Option<Determinism>) {
    let text = text.strip_suffix('.').unwrap_or(text).trim_end();
    let split = text.rsplit_once(char::is_whitespace).and_then(|(rest, word)| {
        let head = rest.trim_end().strip_suffix("is")?;
        let is_word = word.chars().all(char::is_alphabetic);
        (is_word && !head.ends_with(char::is_alphanumeric))
            .then(|| (head.trim_end(), determinism(word)))
    });
    split.unwrap_or((text, None))
}

/// The arguments before a final `...`, and the operand of that, if it has one.
fn split_repeated(arguments: &[Term]) -> (&[Term], Option<&[Term]>) {
    match arguments.split_last().map(|(last, fixed)| (last.parts(), fixed)) {
        Some((Some(("...", operand)), fixed)) => (fixed, Some(operand)),
        _ => (arguments, None),
    }
}

fn parse(head: &str) -> Option<ReadTerm> {
    static SETTINGS: LazyLock<Settings> = LazyLock::new(|| {
        let indicators = ["++", "+", "-", "--", "?", "@", ":", "!"].map(|name| (650, "fx", name));
        let mut notation = Notation::new(Dialect::Swi);
        notation.extend(indicators.into_iter().chain([(750, "xf", "...")]).map(Operator::new));
        notation.settings
    });
    Reader::new(&format!("{head} ."), SourceId::NONE).next_term(&SETTINGS)?.ok()
}
