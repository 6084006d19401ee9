//! Changes to the text that mend a finding.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use super::Finding;
use crate::load::{Key, Project, WrittenTerm, directive_goal};
use crate::syntax::{SourceId, Span, operand};

/// A mend, within the file of its finding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Fix {
    /// It keeps the meaning that was intended, so `--fix` makes it. Others are only offered.
    #[serde(rename = "certain")]
    pub is_certain: bool,
    pub edits: Vec<Edit>,
}

/// New text for a place, which may be empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Edit {
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    pub text: String,
    #[serde(skip)]
    pub span: Span,
}

impl Fix {
    pub fn certain(edits: impl IntoIterator<Item = Edit>) -> Option<Fix> {
        Fix::certain_if(true, edits)
    }

    pub fn certain_if(is_certain: bool, edits: impl IntoIterator<Item = Edit>) -> Option<Fix> {
        Fix::likely(edits).map(|fix| Fix { is_certain, ..fix })
    }

    pub fn likely(edits: impl IntoIterator<Item = Edit>) -> Option<Fix> {
        let edits = Vec::from_iter(edits);
        (!edits.is_empty()).then_some(Fix { is_certain: false, edits })
    }
}

impl Edit {
    pub fn new(project: &Project, span: Span, text: impl Into<String>) -> Edit {
        let (line, column) = project.position(span);
        let (end_line, end_column) = project.position(Span { start: span.end, ..span });
        Edit { line, column, end_line, end_column, text: text.into(), span }
    }

    /// A directive just before a term, if that starts a line.
    pub fn directive_before(project: &Project, term: Span, goal: &str) -> Option<Edit> {
        let place = Span { end: term.start, ..term };
        (project.position(term).1 == 1).then(|| Edit::new(project, place, format!(":- {goal}.\n")))
    }

    /// A directive after the imports that a file starts with.
    pub fn import(project: &Project, source: SourceId, goal: &str) -> Option<Edit> {
        let file = project.source(source);
        let name = |it: &WrittenTerm| Some(directive_goal(&it.term)?.parts()?.0);
        let header = file.terms.iter().position(|it| name(it) == Some("module"));
        // Whatever includes or loads a plain file into a module would get the import.
        if header.map_or(!project.is_user(file.module) && !file.is_tests(), |at| {
            file.terms[at].is_conditional
        }) {
            return None;
        }
        let terms = &file.terms[header.unwrap_or(0)..];
        let is_header = |written: &&WrittenTerm| {
            matches!(
                name(written),
                Some("module" | "encoding" | "use_module" | "autoload" | "reexport")
            )
        };
        let Some(last) = terms.iter().take_while(is_header).last() else {
            return Edit::directive_before(project, terms.first()?.term.span, goal);
        };
        let stop = full_stop(project, last.term.span)?;
        let rest = project.source(source).text[stop.end as usize..].lines().next().unwrap_or("");
        let is_alone = rest.trim().is_empty() || rest.trim_start().starts_with('%');
        let at = stop.end + if is_alone { rest.len() as u32 } else { 0 };
        Some(Edit::new(project, Span { source, start: at, end: at }, format!("\n:- {goal}.")))
    }
}

/// The goal that imports some predicates from a file, which is given as it is written.
pub fn import_goal(file: &str, keys: &[Key]) -> String {
    format!("use_module({file}, {})", import_list(keys))
}

pub fn import_list(keys: &[Key]) -> String {
    format!("[{}]", Vec::from_iter(keys.iter().copied().map(import_item)).join(", "))
}

/// A predicate as it can stand in a list, whatever the operators.
pub fn import_item(key: Key) -> String {
    format!("{}/{}", operand(key.name), key.arity)
}

/// The full stop of a term, unless a comment stands before it.
pub fn full_stop(project: &Project, term: Span) -> Option<Span> {
    let text = &project.source(term.source).text;
    let rest = text.get(term.end as usize..)?.trim_start_matches([' ', '\t', '\n', ')']);
    let start = (text.len() - rest.len()) as u32;
    rest.starts_with('.').then_some(Span { start, end: start + 1, ..term })
}

/// A range of bytes, and the text that replaces it.
type Replacement<'a> = (Range<usize>, &'a str);

/// For each file, the edits of the certain fixes, in order, and how many fixes those are. A fix
/// that overlaps an earlier one is left for the next check.
pub fn certain_edits(findings: &[Finding]) -> (BTreeMap<SourceId, Vec<Replacement<'_>>>, usize) {
    let (mut taken, mut count) = (BTreeMap::<SourceId, Vec<Replacement>>::new(), 0);
    for fix in findings.iter().flat_map(|it| &it.fix).filter(|fix| fix.is_certain) {
        let known = taken.entry(fix.edits[0].span.source).or_default();
        let edits =
            fix.edits.iter().map(|it| (it.span.start as usize..it.span.end as usize, &*it.text));
        let clashes = |edit: Replacement| {
            // Of two insertions at one place, only whole directives fit together.
            let is_directive = edit.1.trim_start().starts_with(":-");
            known.iter().any(|it| {
                it.0 == edit.0 && (it.1 == edit.1 || !is_directive)
                    || it.0.start < edit.0.end && edit.0.start < it.0.end
            })
        };
        if !edits.clone().any(clashes) {
            known.extend(edits);
            count += 1;
        }
    }
    taken.values_mut().for_each(|edits| edits.sort_by_key(|(range, _)| (range.start, range.end)));
    (taken, count)
}
