//! The requests that say what is at a place, or what could be.

use gen_lsp_types as lsp;

use super::{Answer, Asked, cursor, span};
use crate::editor::completion::{self, Candidate, CandidateKind};
use crate::editor::highlight::{self, Token};
use crate::editor::hover::{self, Section};
use crate::editor::{Usage, actions};
use crate::server::places::units;

pub const TOKEN_TYPES: [&str; 7] =
    ["comment", "function", "operator", "namespace", "variable", "number", "string"];

pub const MODIFIERS: [&str; 2] = ["definition", "defaultLibrary"];

type At = lsp::TextDocumentPositionParams;

pub fn hover(asked: &Asked, at: At) -> Answer<Option<lsp::Hover>> {
    let part = asked.part()?;
    let offset = cursor(&part, part.source, at.position).offset;
    let Some(hover) = hover::hover(&asked.snapshot, &part, offset)? else { return Ok(None) };
    let is_markdown = asked.abilities.shows_markdown;
    let sections = hover.sections.into_iter().map(|section| match section {
        Section::Code(code) if is_markdown => fenced(&code),
        Section::Code(code) => code,
        Section::Words(words) => words.to_owned(),
    });
    let content = lsp::MarkupContent {
        kind: if is_markdown { lsp::MarkupKind::Markdown } else { lsp::MarkupKind::PlainText },
        value: Vec::from_iter(sections).join("\n\n"),
    };
    let range = Some(asked.places(&part).range(hover.span));
    Ok(Some(lsp::Hover { contents: lsp::Contents::MarkupContent(content), range }))
}

/// The fence is longer than any in the code, so that all of that stays text.
fn fenced(code: &str) -> String {
    let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}prolog\n{code}\n{fence}")
}

pub fn hints(asked: &Asked, params: lsp::InlayHintParams) -> Answer<Vec<lsp::InlayHint>> {
    let part = asked.current_part()?;
    let places = asked.places(&part);
    let hints = actions::hints(&part, span(&part, part.source, params.range))?.into_iter();
    let hints = hints.map(|hint| {
        let position = places.position(hint.place);
        lsp::InlayHint {
            position,
            label: lsp::Label::String(hint.lines.join("  ")),
            kind: Some(lsp::InlayHintKind::Type),
            text_edits: Some(vec![places.edit(hint.edit.span, &hint.edit.text)]),
            tooltip: None,
            padding_left: Some(position.character > 0),
            padding_right: None,
            data: None,
        }
    });
    Ok(hints.collect())
}

pub fn completion(asked: &Asked, at: At) -> Answer<lsp::CompletionList> {
    asked.in_part(at.position, |cursor, places| {
        let found = completion::complete(cursor);
        let item = |(at, candidate): (usize, Candidate)| lsp::CompletionItem {
            kind: Some(match candidate.kind {
                CandidateKind::Variable => lsp::CompletionItemKind::Variable,
                CandidateKind::Predicate => lsp::CompletionItemKind::Function,
                CandidateKind::Operator => lsp::CompletionItemKind::Operator,
                CandidateKind::Library => lsp::CompletionItemKind::Module,
            }),
            label: candidate.label,
            detail: candidate.detail,
            sort_text: Some(format!("{at:03}")),
            text_edit: Some(places.edit(found.typed, &candidate.text).into()),
            filter_text: Some(candidate.text),
            ..lsp::CompletionItem::default()
        };
        let items = found.candidates.into_iter().enumerate().map(item).collect();
        lsp::CompletionList { is_incomplete: found.is_cut, items, ..Default::default() }
    })
}

pub fn signature(asked: &Asked, at: At) -> Answer<Option<lsp::SignatureHelp>> {
    let help = asked.in_part(at.position, |cursor, _| completion::help(cursor))?;
    Ok(help.map(|completion::Help { usages, argument }| {
        let active = usages.iter().position(|usage| usage.arguments.len() > argument);
        lsp::SignatureHelp {
            active_signature: Some(active.unwrap_or(usages.len() - 1) as u32),
            active_parameter: Some(lsp::ActiveParameter::Int(argument as u32)),
            signatures: usages.iter().map(signature_of).collect(),
        }
    }))
}

fn signature_of(usage: &Usage) -> lsp::SignatureInformation {
    let mut start = units(&usage.name) + units("(");
    let parameter = |argument: &String| {
        let place = (start, start + units(argument));
        start = place.1 + units(", ");
        let label = lsp::ParameterInformationLabel::Tuple(place);
        lsp::ParameterInformation { label, documentation: None }
    };
    let parameters = Some(usage.arguments.iter().map(parameter).collect());
    lsp::SignatureInformation { label: usage.to_string(), parameters, ..Default::default() }
}

/// The protocol has five numbers for each, and none that spans lines.
pub fn tokens(asked: &Asked, _: lsp::SemanticTokensParams) -> Answer<lsp::SemanticTokens> {
    let part = asked.current_part()?;
    let text = &part.project.source(part.source).text;
    let (mut data, mut last) = (Vec::new(), 0);
    for (span, token) in highlight::tokens(&part, part.source) {
        let (name, token_modifiers_bitset) = match token {
            Token::Comment => ("comment", 0),
            Token::Head => ("function", 1),
            Token::Call => ("function", 0),
            Token::SystemCall => ("function", 2),
            Token::Operator => ("operator", 0),
            Token::Module => ("namespace", 0),
            Token::Variable => ("variable", 0),
            Token::Number => ("number", 0),
            Token::Text => ("string", 0),
        };
        let token_type = TOKEN_TYPES.iter().position(|it| *it == name).unwrap_or(0) as u32;
        for line in part.project.text(span).lines().filter(|line| !line.is_empty()) {
            let start = line.as_ptr().addr() - text.as_ptr().addr();
            let between = &text[std::mem::replace(&mut last, start)..start];
            data.push(lsp::SemanticToken {
                delta_line: between.matches('\n').count() as u32,
                delta_start: units(between.rsplit('\n').next().unwrap_or(between)),
                length: units(line),
                token_type,
                token_modifiers_bitset,
            });
        }
    }
    Ok(lsp::SemanticTokens { result_id: None, data })
}
