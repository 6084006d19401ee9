//! Reading a term again when its first reading assumed other operators or flags than are in force.

use std::borrow::Cow;
use std::sync::Arc;

use super::condition::Truth;
use super::loader::{Loader, Place};
use super::notation::{Changes, Difference, Notation, Operator};
use super::scan::{Entry, Sentence};
use super::terms::directive_goal;
use super::{LoadError, Problem};
use crate::syntax::{Atom, Dialect, Reader, SourceId, SyntaxError, Term};

/// The latest comparison of an assumed notation with an actual one. Both change rarely.
#[derive(Default)]
pub struct Comparison(Option<(Arc<Changes>, Arc<Changes>, Difference)>);

impl Comparison {
    fn of(&mut self, assumed: &Arc<Changes>, actual: &Arc<Changes>) -> &Difference {
        self.0
            .take_if(|(left, right, _)| !Arc::ptr_eq(left, assumed) || !Arc::ptr_eq(right, actual));
        let compare = || (Arc::clone(assumed), Arc::clone(actual), assumed.difference(actual));
        &self.0.get_or_insert_with(compare).2
    }
}

impl Loader<'_> {
    /// The term of an entry under the notation in force; `None`, and a report, if there is none.
    pub(super) fn sentence_of<'e>(
        &mut self,
        entry: &'e Entry,
        source: SourceId,
        place: &Place,
        comparison: &mut Comparison,
    ) -> Option<Cow<'e, Sentence>> {
        let notation = &self.interface(place.module).notation;
        if let Some(sentence) = &entry.sentence
            && !comparison.of(&entry.assumed, &notation.changes).affects(&sentence.term)
        {
            return Some(Cow::Borrowed(sentence));
        }
        let error = match self.read_at(source, entry.offset, notation)? {
            Ok(sentence) => return Some(Cow::Owned(sentence)),
            Err(error) => error,
        };
        let rescued = self.read_leniently(source, entry.offset, notation);
        if rescued.is_none() {
            self.report_unreadable(error, entry.offset, place);
        }
        rescued.map(Cow::Owned)
    }

    fn read_at(
        &self,
        source: SourceId,
        offset: usize,
        notation: &Notation,
    ) -> Option<Result<Sentence, SyntaxError>> {
        let mut reader = Reader::new(&self.project.source(source).text, source);
        reader.rewind(offset);
        Some(reader.next_term(&notation.settings)?.map(Sentence::from))
    }

    /// Tries the operators that the author may have counted on: those of declarations in other
    /// Prologs, then those of the files that may be loaded by hand before this one. Only a term
    /// that does not read otherwise gets here, so no valid program changes its meaning.
    fn read_leniently(
        &self,
        source: SourceId,
        offset: usize,
        notation: &Notation,
    ) -> Option<Sentence> {
        let read_with = |operators: &mut dyn Iterator<Item = Operator>| {
            let mut notation = notation.clone();
            notation.extend(operators);
            self.read_at(source, offset, &notation)?.ok()
        };
        let strays = self.stray_operators.iter().filter(|(origin, _)| *origin != source);
        let parallel = Operator::new((950, "xfy", "&"));
        let is_strict = self.project.dialect == Dialect::Iso;
        (read_with(&mut Operator::of_declarations())
            .filter(|it| directive_goal(&it.term).is_some()))
        .or_else(|| {
            read_with(&mut [parallel].into_iter()).filter(|it| !is_strict && is_rule(&it.term))
        })
        .or_else(|| read_with(&mut strays.map(|(_, operator)| *operator)))
    }

    /// A Prolog system ignores errors in a branch that it skips, so they are certain only outside.
    fn report_unreadable(&mut self, error: SyntaxError, offset: usize, place: &Place) {
        let SyntaxError { span, message, is_too_deep } = error;
        if is_too_deep {
            let (line, column) = self.project.position(span);
            let path = self.project.source(span.source).path.clone();
            self.failure.get_or_insert(LoadError::TooDeep { path, line, column, message });
            return;
        }
        match place.branches.truth() {
            Truth::Yes => self.report(Problem::Syntax, span, message),
            Truth::Maybe => {
                self.report(Problem::Warning, span, format!("{message}, inside `:- if`"))
            }
            Truth::No => return,
        }
        match self.leading_name(span.source, offset) {
            Some(name) => drop(self.lost_names.insert((place.module, name))),
            None => self.project.modules[place.module].is_incomplete = true,
        }
    }

    /// The plain name that the text after `offset` starts with, comments aside.
    fn leading_name(&self, source: SourceId, mut offset: usize) -> Option<Atom> {
        let source = self.project.source(source);
        loop {
            let rest = source.text.get(offset..)?.trim_start();
            let start = (source.text.len() - rest.len()) as u32;
            let Ok(comment) = source.comments.binary_search_by_key(&start, |span| span.start)
            else {
                let name =
                    rest.split(|char: char| !char.is_alphanumeric() && char != '_').next()?;
                return name.starts_with(char::is_lowercase).then(|| Atom::new(name));
            };
            offset = source.comments[comment].end as usize;
        }
    }
}

fn is_rule(term: &Term) -> bool {
    matches!(term.parts(), Some((":-", [_, _])))
}
