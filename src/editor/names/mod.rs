//! Where each name stands in the user's files, and what it means there.

mod spelling;
mod uses;

use std::sync::OnceLock;

pub use spelling::{is_written_as_operator, name_in, words_in};
pub use uses::{Role, Use};

use crate::check::term_at;
use crate::load::{PredicateId, Project, Target, WrittenTerm};
use crate::syntax::{SourceId, Span, VarId};
use crate::threads;

/// A project, and the uses of its predicates.
pub struct Index {
    pub project: Project,
    uses: OnceLock<Vec<Use>>,
}

/// A place between two characters.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub index: &'a Index,
    pub source: SourceId,
    pub offset: u32,
}

/// One occurrence of a named variable.
#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub within: &'a WrittenTerm,
    pub id: VarId,
    pub span: Span,
}

impl Index {
    /// Looks for the uses when they are first asked for.
    pub fn new(project: Project) -> Index {
        Index { project, uses: OnceLock::new() }
    }

    /// Looks for them at once, on the caller's threads.
    pub fn complete(project: Project) -> Index {
        Index { uses: uses::all(&project).into(), project }
    }

    /// By place.
    pub fn uses(&self) -> &[Use] {
        self.uses.get_or_init(|| threads::run(|| uses::all(&self.project)))
    }

    pub fn uses_in(&self, source: SourceId) -> &[Use] {
        let all = self.uses();
        let later = &all[all.partition_point(|it| it.name.source < source)..];
        &later[..later.partition_point(|it| it.name.source == source)]
    }

    /// All that mean the same as one.
    pub fn uses_like(&self, wanted: &Use) -> impl Iterator<Item = &Use> {
        // A plain file has its predicates once for each script that loads it.
        let identity = |id: PredicateId| {
            let predicate = &self.project.predicates[id];
            (predicate.span, predicate.key())
        };
        self.uses().iter().filter(move |it| match (it.target, wanted.target) {
            (Target::Defined(own), Target::Defined(other)) => identity(own) == identity(other),
            (own, other) => own == other && it.key == wanted.key,
        })
    }

    /// The name in each head of a predicate, or else the place that declares it.
    pub fn definitions(&self, id: PredicateId) -> Vec<Span> {
        let predicate = &self.project.predicates[id];
        let heads = predicate.clauses.iter().filter(|_| !predicate.is_generated);
        let names = heads.map(|it| name_in(&self.project, &it.head).unwrap_or(it.head.span));
        let names: Vec<Span> = names.collect();
        if names.is_empty() { vec![predicate.span] } else { names }
    }
}

impl<'a> Cursor<'a> {
    pub fn project(self) -> &'a Project {
        &self.index.project
    }

    pub fn span(self) -> Span {
        Span { source: self.source, start: self.offset, end: self.offset }
    }

    /// The predicate whose name it touches.
    pub fn named(self) -> Option<&'a Use> {
        let uses = self.index.uses_in(self.source);
        let before = &uses[..uses.partition_point(|it| it.name.start <= self.offset)];
        before.last().filter(|it| self.offset <= it.name.end)
    }

    pub fn is_on_undefined(self) -> bool {
        self.named().is_some_and(|it| it.target == Target::Undefined)
    }

    /// The variable that it touches, unless a predicate's name starts there.
    pub fn variable(self) -> Option<Variable<'a>> {
        let within = term_at(self.project(), self.span())?;
        let touched = within.term.subterms().filter(|it| it.span.contains(self.span()));
        let mut variables = touched.filter_map(|it| Some((it.as_var()?, it.span)));
        let (id, span) = variables.find(|(id, _)| within.variables[id.index()].is_some())?;
        let is_past =
            self.offset == span.end && self.named().is_some_and(|it| it.name.start == self.offset);
        (!is_past).then_some(Variable { within, id, span })
    }
}

impl Variable<'_> {
    pub fn occurrences(self) -> Vec<Span> {
        let own = self.within.term.subterms().filter(|it| it.as_var() == Some(self.id));
        let mut spans: Vec<Span> = own.map(|it| it.span).collect();
        spans.sort_unstable();
        spans
    }
}
