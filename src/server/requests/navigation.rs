//! The requests that give places.

use std::sync::Arc;

use gen_lsp_types as lsp;

use super::{Answer, Asked};
use crate::editor::navigation::{self, Symbol};
use crate::editor::{Cursor, Snapshot, Urgency};
use crate::server::places::Places;
use crate::server::uris::Uris;
use crate::syntax::Span;

type At = lsp::TextDocumentPositionParams;

pub fn definition(asked: &Asked, at: At) -> Answer<Vec<lsp::Location>> {
    let look = |cursor: Cursor, places: &Places| locations(places, navigation::definition(cursor));
    // A name may come from a file that this one does not load.
    match asked
        .in_part(at.position, |cursor, places| (cursor.is_on_undefined(), look(cursor, places)))?
    {
        (true, _) => asked.in_whole(at.position, look),
        (false, found) => Ok(found),
    }
}

pub fn references(asked: &Asked, params: lsp::ReferenceParams) -> Answer<Vec<lsp::Location>> {
    asked.in_whole(params.text_document_position_params.position, |cursor, places| {
        locations(places, navigation::references(cursor, params.context.include_declaration))
    })
}

pub fn highlights(asked: &Asked, at: At) -> Answer<Vec<lsp::DocumentHighlight>> {
    asked.in_part(at.position, |cursor, places| {
        let all = navigation::references(cursor, true).into_iter();
        let here = all.filter(|span| span.source == cursor.source);
        here.map(|span| lsp::DocumentHighlight { range: places.range(span), kind: None }).collect()
    })
}

pub fn symbols(asked: &Asked, _: lsp::DocumentSymbolParams) -> Answer<Vec<lsp::SymbolInformation>> {
    let part = asked.part()?;
    let (places, symbols) = (asked.places(&part), navigation::symbols_in(&part, part.source));
    Ok(symbols.into_iter().map(|symbol| information(&places, symbol)).collect())
}

/// A folder that cannot be loaded has none.
pub fn search(
    snapshots: &[Arc<Snapshot>],
    uris: &Uris,
    params: lsp::WorkspaceSymbolParams,
) -> Vec<lsp::SymbolInformation> {
    let wholes = snapshots.iter().filter_map(|snapshot| snapshot.whole(Urgency::Now).ok());
    let found = wholes.flat_map(|whole| {
        let places = Places::new(&whole.project, uris);
        let symbols = navigation::search(whole, &params.query).into_iter();
        symbols.map(move |symbol| information(&places, symbol))
    });
    found.collect()
}

pub fn hierarchy(asked: &Asked, at: At) -> Answer<Option<[lsp::CallHierarchyItem; 1]>> {
    asked.in_whole(at.position, |cursor, places| {
        Some([item(places, navigation::symbol_at(cursor)?)])
    })
}

pub fn callers(
    asked: &Asked,
    params: lsp::CallHierarchyIncomingCallsParams,
) -> Answer<Vec<lsp::CallHierarchyIncomingCall>> {
    let call = |from, from_ranges| lsp::CallHierarchyIncomingCall { from, from_ranges };
    calls(asked, &params.item, navigation::callers, call)
}

pub fn callees(
    asked: &Asked,
    params: lsp::CallHierarchyOutgoingCallsParams,
) -> Answer<Vec<lsp::CallHierarchyOutgoingCall>> {
    let call = |to, from_ranges| lsp::CallHierarchyOutgoingCall { to, from_ranges };
    calls(asked, &params.item, navigation::callees, call)
}

fn calls<T>(
    asked: &Asked,
    subject: &lsp::CallHierarchyItem,
    find: fn(Cursor) -> Vec<(Symbol, Vec<Span>)>,
    call: fn(lsp::CallHierarchyItem, Vec<lsp::Range>) -> T,
) -> Answer<Vec<T>> {
    if subject.kind != lsp::SymbolKind::Function {
        return Ok(Vec::new());
    }
    asked.in_whole(subject.selection_range.start, |cursor, places| {
        let ranges = |spans: Vec<Span>| spans.into_iter().map(|it| places.range(it)).collect();
        find(cursor).into_iter().map(|(it, at)| call(item(places, it), ranges(at))).collect()
    })
}

fn locations(places: &Places, spans: Vec<Span>) -> Vec<lsp::Location> {
    spans.into_iter().map(|span| places.location(span)).collect()
}

fn item(places: &Places, symbol: Symbol) -> lsp::CallHierarchyItem {
    lsp::CallHierarchyItem {
        kind: symbol.module.map_or(lsp::SymbolKind::Event, |_| lsp::SymbolKind::Function),
        name: symbol.label,
        tags: None,
        detail: symbol.module.map(str::to_owned),
        uri: places.uri(symbol.name.source),
        range: places.range(symbol.extent),
        selection_range: places.range(symbol.name),
        data: None,
    }
}

#[expect(deprecated, reason = "the field must be given, and is left empty")]
fn information(places: &Places, symbol: Symbol) -> lsp::SymbolInformation {
    let base_symbol_information = lsp::BaseSymbolInformation {
        name: symbol.label,
        kind: lsp::SymbolKind::Function,
        tags: None,
        container_name: symbol.module.map(str::to_owned),
    };
    let location = places.location(symbol.extent);
    lsp::SymbolInformation { deprecated: None, location, base_symbol_information }
}
