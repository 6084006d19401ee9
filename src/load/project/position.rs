//! Naming places and predicates for people.

use crate::load::terms::{Key, quoted};
use crate::load::{PredicateId, Project, Source};
use crate::syntax::{SourceId, Span};

impl Project {
    /// The file that spans with this id point into.
    pub fn source(&self, id: SourceId) -> &Source {
        &self.sources[id.index()]
    }

    /// The line and the column, in characters, at which a span starts, both counted from 1.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let (line, before) = self.line_before(span);
        (line, before.chars().count() + 1)
    }

    /// The line on which a span starts, counted from 1, and what stands before it there.
    pub fn line_before(&self, span: Span) -> (usize, &str) {
        let Source { text, line_starts, .. } = self.source(span.source);
        let starts = line_starts.get_or_init(|| {
            let later = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(later).collect()
        });
        let line = starts.partition_point(|start| *start <= span.start);
        (line, text.get(starts[line - 1] as usize..span.start as usize).unwrap_or_default())
    }

    /// `module:name/arity`, quoted where needed, and without `user:`.
    pub fn indicator(&self, id: PredicateId) -> String {
        let predicate = &self.predicates[id];
        let key = Key { name: predicate.name, arity: predicate.arity };
        match self.modules[predicate.module].name {
            module if module.as_str() == "user" => key.to_string(),
            module => format!("{}:{key}", quoted(module)),
        }
    }
}
