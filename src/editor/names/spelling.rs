//! Where in the text of a term its name stands.

use crate::load::{Project, quoted};
use crate::syntax::{Atom, Span, Term, continues_word};

/// `None` if the term is not written as it is read, like the `=` that `[a]` means in a grammar rule.
pub fn name_in(project: &Project, term: &Term) -> Option<Span> {
    let (name, arguments) = term.callable()?;
    let at = |start, end| {
        let gap = Span { start, end, ..term.span };
        term.span.contains(gap).then(|| first_in(project, gap, name))?
    };
    let Span { start, end, .. } = term.span;
    match arguments {
        [left, right, ..] => {
            at(start, left.span.start).or_else(|| at(left.span.end, right.span.start))
        }
        [only] => at(start, only.span.start).or_else(|| at(only.span.end, end)),
        [] => None,
    }
    .or_else(|| at(start, end).filter(|it| it.start == start))
}

/// Whether a name has arguments, and no bracket after it.
pub fn is_written_as_operator(project: &Project, name: Span, term: Span) -> bool {
    name != term && !project.source(name.source).text[name.end as usize..].starts_with('(')
}

/// The name, if it is the first thing in a stretch of text but for brackets and layout.
fn first_in(project: &Project, gap: Span, name: Atom) -> Option<Span> {
    let text = project.text(gap);
    let rest = text.trim_start_matches(|it: char| it.is_whitespace() || it == '(' || it == ')');
    let ends_there = |after: &str| {
        !(name.as_str().ends_with(continues_word) && after.starts_with(continues_word))
    };
    let after = match rest.strip_prefix('\'') {
        None => rest.strip_prefix(name.as_str()).filter(|after| ends_there(after)),
        Some(inner) => (inner.strip_prefix(name.as_str()).and_then(|it| it.strip_prefix('\'')))
            .or_else(|| rest.strip_prefix(&quoted(name))),
    }?;
    let [start, end] = [rest, after].map(|it| gap.end - it.len() as u32);
    (start < end).then_some(Span { start, end, ..gap })
}

/// Each run of letters, digits and underscores in a stretch of text.
pub fn words_in(project: &Project, span: Span) -> impl Iterator<Item = (&str, Span)> {
    let text = project.text(span);
    let words = text.split(|it| !continues_word(it)).filter(|word| !word.is_empty());
    words.map(move |word| {
        let start = span.start + (word.as_ptr().addr() - text.as_ptr().addr()) as u32;
        (word, Span { start, end: start + word.len() as u32, ..span })
    })
}
