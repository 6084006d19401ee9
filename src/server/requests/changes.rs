//! The requests that give edits.

use gen_lsp_types as lsp;
use lsp_server::ErrorCode;

use super::{Answer, Asked, Failed, span};
use crate::check::Finding;
use crate::editor::actions::{self, Action};
use crate::editor::rename::{self, Refusal};
use crate::editor::{Cursor, Index};
use crate::server::diagnostics::diagnostic;
use crate::server::places::Places;
use crate::syntax::Span;

pub fn actions(asked: &Asked, params: lsp::CodeActionParams) -> Answer<Vec<lsp::CodeAction>> {
    let is_wanted = |kind: &str| {
        let is_within = |it: &lsp::CodeActionKind| kind.starts_with(&it.to_string());
        params.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(is_within))
    };
    let (part, mut offered) = (asked.part()?, Vec::new());
    let checked = asked.snapshot.findings_if_checked();
    match checked.and_then(|(whole, all)| Some((whole, all, whole.source_at(&asked.path)?))) {
        _ if !is_wanted("quickfix") || asked.snapshot.excludes(&asked.path)? => {}
        Some((whole, findings, source)) => {
            offered = mends(asked, whole, findings.iter(), span(whole, source, params.range))?
        }
        None => {
            let findings = part.findings(&*asked.snapshot.recent_whole()?)?.into_iter();
            offered = mends(asked, &part, findings, span(&part, part.source, params.range))?
        }
    }
    if is_wanted("refactor.rewrite") {
        let hints = actions::hints(&part, span(&part, part.source, params.range));
        offered.extend(hints.unwrap_or_default().into_iter().map(|hint| lsp::CodeAction {
            kind: Some(lsp::CodeActionKind::RefactorRewrite),
            ..code_action(&asked.places(&part), hint.action(&part.project))
        }));
    }
    Ok(offered)
}

/// For the findings that touch a stretch of text.
fn mends<'a>(
    asked: &Asked,
    index: &Index,
    findings: impl Iterator<Item = &'a Finding>,
    stretch: Span,
) -> Answer<Vec<lsp::CodeAction>> {
    let (places, whole) = (&asked.places(index), asked.snapshot.recent_whole()?);
    let touches = |it: Span| {
        it.source == stretch.source && it.start <= stretch.end && stretch.start <= it.end
    };
    let mends = findings.filter(|it| touches(it.at.span)).flat_map(|finding| {
        actions::for_finding(index, finding, &whole).into_iter().map(|action| lsp::CodeAction {
            kind: Some(lsp::CodeActionKind::QuickFix),
            diagnostics: Some(vec![diagnostic(places, finding)]),
            ..code_action(places, action)
        })
    });
    Ok(mends.collect())
}

fn code_action(places: &Places, Action { title, edits, is_certain }: Action) -> lsp::CodeAction {
    let edit = Some(places.edits(edits.iter().map(|edit| (edit.span, edit.text.as_str()))));
    lsp::CodeAction { title, edit, is_preferred: is_certain.then_some(true), ..Default::default() }
}

pub fn prepare_rename(asked: &Asked, at: lsp::TextDocumentPositionParams) -> Answer<lsp::Range> {
    renaming(asked, at.position, |cursor, places| Ok(places.range(rename::prepare(cursor)?)))
}

pub fn rename(asked: &Asked, params: lsp::RenameParams) -> Answer<lsp::WorkspaceEdit> {
    renaming(asked, params.text_document_position_params.position, |cursor, places| {
        let renaming = rename::rename(cursor, params.new_name.trim())?;
        Ok(places.edits(renaming.places.iter().map(|span| (*span, renaming.text.as_str()))))
    })
}

/// A variable needs only its file. A predicate needs all that may name it.
fn renaming<T>(
    asked: &Asked,
    at: lsp::Position,
    look: impl Fn(Cursor, &Places) -> Result<T, Refusal>,
) -> Answer<T> {
    let result = match asked.in_part(at, |cursor, _| cursor.variable().is_some())? {
        true => asked.in_part(at, look)?,
        false if asked.snapshot.excludes(&asked.path)? => {
            Err(Refusal("the settings leave this file out of the project".to_owned()))
        }
        false => asked.in_whole(at, look)?,
    };
    result.map_err(|Refusal(reason)| Failed((ErrorCode::RequestFailed, reason)))
}
