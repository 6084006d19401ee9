//! Where the clauses and goals of each file stand, and so what lies between them.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use crate::load::{Project, directive_goal};
use crate::syntax::{Atom, SourceId, Span};

/// The places of all clauses, and of the directives that are run.
pub struct Outline<'p> {
    project: &'p Project,
    /// For each source, in order.
    terms: Vec<Vec<Span>>,
    /// For each source, the words outside such terms, comments and the module's name.
    stray_words: Vec<OnceLock<FxHashSet<&'p str>>>,
    /// The words of the queries that the user's comments show.
    shown_words: OnceLock<FxHashSet<&'p str>>,
}

impl<'p> Outline<'p> {
    pub fn new(project: &'p Project) -> Outline<'p> {
        let mut terms = vec![Vec::new(); project.sources.len()];
        let clauses = project.predicates.iter().flat_map(|it| &it.clauses).map(|it| it.span);
        for span in clauses.chain(project.directives.iter().map(|it| it.term.span)) {
            terms[span.source.index()].push(span);
        }
        terms.iter_mut().for_each(|spans| spans.sort_unstable());
        let stray_words = terms.iter().map(|_| OnceLock::new()).collect();
        Outline { project, terms, stray_words, shown_words: OnceLock::new() }
    }

    /// In order.
    pub fn terms(&self, source: SourceId) -> &[Span] {
        &self.terms[source.index()]
    }

    /// Whether a name stands in a declaration, in a branch of `:- if` that is skipped, or in a
    /// term that cannot be read.
    pub fn is_named_outside_terms(&self, source: SourceId, name: Atom) -> bool {
        let stray = self.stray_words[source.index()].get_or_init(|| self.words_between(source));
        words(name.as_str()).all(|word| stray.contains(word))
    }

    /// Whether a comment has a name in a query, as in `% ?- watch(go).`
    pub fn is_shown_in_query(&self, name: Atom) -> bool {
        let shown = self.shown_words.get_or_init(|| {
            let sources = self.project.sources.iter().filter(|it| it.is_users);
            let comments =
                sources.flat_map(|it| it.comments.iter()).map(|it| self.project.text(*it));
            let queries = comments.flat_map(|comment| {
                let prompts = comment.match_indices("?-").map(|(at, _)| comment.split_at(at));
                let starts_line = |before: &str| {
                    let before = before
                        .trim_end_matches(|it: char| " \t%*/|".contains(it) || it.is_ascii_digit());
                    before.is_empty() || before.ends_with(['\n', ':', '`'])
                };
                prompts.filter(move |(before, _)| starts_line(before)).map(|(_, query)| query)
            });
            queries.flat_map(|rest| words(up_to_full_stop(rest))).collect()
        });
        shown.contains(name.as_str())
    }

    fn words_between(&self, id: SourceId) -> FxHashSet<&'p str> {
        let source = self.project.source(id);
        let mut covered = [self.terms(id), &source.comments].concat();
        let mut goals =
            source.terms.iter().take(2).filter_map(|it| directive_goal(&it.term)?.parts());
        covered.extend(goals.find_map(|goal| match goal {
            ("module", [name, ..]) => Some(name.span),
            _ => None,
        }));
        covered.sort_unstable();
        let (mut found, mut start) = (FxHashSet::default(), 0);
        for span in covered {
            found.extend(words(source.text.get(start..span.start as usize).unwrap_or_default()));
            start = start.max(span.end as usize);
        }
        found.extend(words(&source.text[start..]));
        found
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|char: char| !char.is_alphanumeric() && char != '_').filter(|word| !word.is_empty())
}

fn up_to_full_stop(text: &str) -> &str {
    let mut stops = text.match_indices('.').map(|(at, _)| at);
    &text[..stops.find(|at| text[at + 1..].starts_with(char::is_whitespace)).unwrap_or(text.len())]
}
