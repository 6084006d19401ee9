//! From a name to the other places that have it.

use indexmap::IndexMap;

use super::names::{Role, Use};
use super::{Cursor, Index};
use crate::check::name_of;
use crate::load::{Loaded, PredicateId, Project};
use crate::syntax::{SourceId, Span};

/// A search for symbols gives no more than this.
const MOST_SYMBOLS: usize = 256;

/// A predicate as an outline lists it.
pub struct Symbol {
    /// Such as `greeting//1`.
    pub label: String,
    /// `None` for the directives of a file, which are no predicate.
    pub module: Option<&'static str>,
    pub name: Span,
    /// All its clauses in the file of that name.
    pub extent: Span,
}

/// The first place of a variable, the clauses of a predicate, or the start of an imported file.
pub fn definition(cursor: Cursor) -> Vec<Span> {
    if let Some(variable) = cursor.variable() {
        return variable.occurrences().into_iter().take(1).collect();
    }
    match cursor.named().and_then(Use::predicate) {
        Some(id) => {
            let mut heads = cursor.index.definitions(id);
            heads.dedup_by_key(|head| head.source);
            heads
        }
        None => Vec::from_iter(imported(cursor).map(|source| Span { source, start: 0, end: 0 })),
    }
}

fn imported(cursor: Cursor) -> Option<SourceId> {
    let project = cursor.project();
    match project.imports.iter().find(|it| it.file.span.contains(cursor.span()))?.loaded {
        Loaded::PlainFile(source) => Some(source),
        Loaded::Module(module) => {
            let own = project.sources.iter().position(|it| it.is_loaded && it.module == module);
            own.map(SourceId::new)
        }
        Loaded::Nothing | Loaded::Library(_) => None,
    }
}

pub fn references(cursor: Cursor, with_heads: bool) -> Vec<Span> {
    match (cursor.variable(), cursor.named()) {
        (Some(variable), _) => variable.occurrences(),
        (None, Some(named)) => {
            let all = cursor.index.uses_like(named);
            all.filter(|it| with_heads || it.role != Role::Head).map(|it| it.name).collect()
        }
        (None, None) => Vec::new(),
    }
}

/// The predicate under the cursor, if a loaded file defines it.
pub fn symbol_at(cursor: Cursor) -> Option<Symbol> {
    Some(Symbol::of(cursor.index, cursor.named()?.predicate()?))
}

/// Who calls the predicate under the cursor, and where. The directives of a file count as one.
pub fn callers(cursor: Cursor) -> Vec<(Symbol, Vec<Span>)> {
    let uses = cursor.named().into_iter().flat_map(|named| cursor.index.uses_like(named));
    let mut callers = IndexMap::<_, Vec<Span>>::new();
    for call in uses.filter(|it| it.role == Role::Call) {
        callers.entry((call.name.source, call.within)).or_default().push(call.name);
    }
    let symbol = |source, caller: Option<PredicateId>, first: Span| match caller {
        Some(id) => Symbol::in_source(cursor.index, id, source),
        None => {
            Symbol { label: "a directive".to_owned(), module: None, name: first, extent: first }
        }
    };
    callers.into_iter().map(|((source, id), at)| (symbol(source, id, at[0]), at)).collect()
}

/// Which of the program's predicates the one under the cursor calls, and where in this file.
pub fn callees(cursor: Cursor) -> Vec<(Symbol, Vec<Span>)> {
    let Some(caller) = cursor.named().and_then(Use::predicate) else { return Vec::new() };
    let mut callees = IndexMap::<_, Vec<Span>>::new();
    for call in cursor.index.uses_in(cursor.source) {
        if let (Role::Call, Some(id)) = (call.role, call.predicate())
            && call.within == Some(caller)
        {
            callees.entry(id).or_default().push(call.name);
        }
    }
    callees.into_iter().map(|(id, at)| (Symbol::of(cursor.index, id), at)).collect()
}

/// The predicates that a file defines or declares, in order.
pub fn symbols_in(index: &Index, source: SourceId) -> Vec<Symbol> {
    let is_here = |id: &PredicateId| {
        let predicate = &index.project.predicates[*id];
        predicate.span.source == source
            || predicate.clauses.iter().any(|it| it.span.source == source)
    };
    let ids = index.project.predicate_ids().filter(is_here);
    let mut symbols: Vec<Symbol> = ids.map(|id| Symbol::in_source(index, id, source)).collect();
    symbols.sort_by_key(|symbol| symbol.name);
    symbols.dedup_by(|a, b| (a.name, &a.label) == (b.name, &b.label));
    symbols
}

/// The user's predicates whose `module:name/arity` has the query's characters, in that order.
pub fn search(index: &Index, query: &str) -> Vec<Symbol> {
    let (project, query) = (&index.project, query.to_lowercase());
    let rank = |id: PredicateId| {
        let label = project.indicator(id).to_lowercase();
        let mut letters = label.chars();
        let fits = query.chars().all(|wanted| letters.any(|it| it == wanted));
        let name = project.predicates[id].name.as_str();
        fits.then_some((!name.starts_with(&query), !label.contains(&query), name.len(), id))
    };
    let ids = project.predicate_ids().filter(|id| project.is_users(*id));
    let mut ranked: Vec<_> = ids.filter_map(rank).collect();
    ranked.sort_unstable();
    ranked.into_iter().take(MOST_SYMBOLS).map(|(.., id)| Symbol::of(index, id)).collect()
}

impl Symbol {
    fn of(index: &Index, id: PredicateId) -> Symbol {
        Symbol::in_source(index, id, index.project.predicates[id].span.source)
    }

    fn in_source(index: &Index, id: PredicateId, source: SourceId) -> Symbol {
        let (project, names) = (&index.project, index.definitions(id));
        let name = names.iter().copied().find(|it| it.source == source).unwrap_or(names[0]);
        let module = Some(project.modules[project.predicates[id].module].name.as_str());
        Symbol { label: name_of(project, id), module, name, extent: extent(project, id, name) }
    }
}

fn extent(project: &Project, id: PredicateId, name: Span) -> Span {
    let clauses = project.predicates[id].clauses.iter().map(|clause| clause.span);
    clauses.filter(|it| it.source == name.source).fold(name, |all, it| Span {
        start: all.start.min(it.start),
        end: all.end.max(it.end),
        ..all
    })
}
