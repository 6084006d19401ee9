//! The comments that silence findings: `% hornscope: ignore(code, ...)`.

use super::{Code, Finding, Remark};
use crate::load::{Outline, Project, Source};
use crate::syntax::Span;

/// The stretches of text in which a code is not reported.
pub struct Silence(Vec<(Code, Span)>);

impl Silence {
    /// A comment that cannot be followed gets a notice, since its author counts on it.
    pub fn read(project: &Project, outline: &Outline, notices: &mut Vec<Remark>) -> Silence {
        let mut stretches = Vec::new();
        let users = project.sources.iter().filter(|source| source.is_users);
        for &comment in users.flat_map(|source| source.comments.iter()) {
            let Some(request) = request(project.text(comment)) else { continue };
            let source = project.source(comment.source);
            match codes(request) {
                Ok(codes) => {
                    let stretch = match is_for_file(source, comment) {
                        true => Span { start: 0, end: u32::MAX, ..comment },
                        false => term_beside(source, outline.terms(comment.source), comment),
                    };
                    stretches.extend(codes.into_iter().map(|code| (code, stretch)));
                }
                Err(reason) => notices.push(Remark::new(project, comment, reason)),
            }
        }
        Silence(stretches)
    }

    pub fn covers(&self, finding: &Finding) -> bool {
        let start = Span { end: finding.at.span.start, ..finding.at.span };
        self.0.iter().any(|(code, stretch)| *code == finding.code && stretch.contains(start))
    }
}

/// What follows `hornscope: ignore` in a comment that starts so.
fn request(comment: &str) -> Option<&str> {
    let text = comment.trim_start_matches(['%', '/', '*']).trim_start();
    text.strip_prefix("hornscope:")?.trim_start().strip_prefix("ignore")
}

fn codes(request: &str) -> Result<Vec<Code>, String> {
    let listed = request.trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')'));
    let (names, _) = listed.ok_or("this silences nothing: write `hornscope: ignore(code)`")?;
    let code = |name: &str| {
        Code::named(name.trim())
            .ok_or_else(|| format!("this silences nothing: `{}` is not a code", name.trim()))
    };
    names.split(',').map(code).collect()
}

/// Whether a comment comes before every term, and a blank line or a directive parts it from the
/// first clause.
fn is_for_file(source: &Source, comment: Span) -> bool {
    let text = &source.text;
    let mut offset = if text.starts_with("#!") { text.find('\n').unwrap_or(0) } else { 0 };
    let mut is_parted = false;
    let has_blank_line = |gap: &str| gap.matches('\n').count() > 1;
    for next in source.comments.iter() {
        let gap = text.get(offset..next.start as usize).unwrap_or_default();
        if !gap.trim().is_empty() {
            break;
        }
        is_parted |= offset > comment.start as usize && has_blank_line(gap);
        offset = next.end as usize;
    }
    let first = text[offset..].trim_start();
    let gap = &text[offset..text.len() - first.len()];
    offset >= comment.end as usize && (is_parted || has_blank_line(gap) || first.starts_with(":-"))
}

/// The term that a comment stands in, after or before, with the comments above that term.
fn term_beside(source: &Source, terms: &[Span], comment: Span) -> Span {
    let line_start = source.text[..comment.start as usize].rfind('\n').map_or(0, |at| at + 1);
    let at = terms.partition_point(|term| term.end as usize <= line_start);
    let on_line = terms[at..].iter().take_while(|term| term.start < comment.start).last();
    let end = on_line.or(terms.get(at)).map_or(u32::MAX, |term| term.end);
    Span { start: terms[..at].last().map_or(0, |term| term.end), end, ..comment }
}
