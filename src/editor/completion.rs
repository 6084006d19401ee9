//! What may be typed at the cursor, and how the goal around it is called.

use std::collections::BTreeSet;

use super::Cursor;
use super::names::words_in;
use super::typing::{Typing, last_word, module_at};
use super::usage::{Manual, Usage};
use crate::check::indicator;
use crate::load::{Key, Loaded, Target, quoted};
use crate::syntax::{Atom, Span, is_symbol, starts_variable};
use crate::system::{Library, system_names};

/// A longer list is cut, and made again after the next character.
const MOST_CANDIDATES: usize = 200;

pub struct Completions {
    /// What a candidate replaces.
    pub typed: Span,
    pub candidates: Vec<Candidate>,
    pub is_cut: bool,
}

pub struct Candidate {
    pub kind: CandidateKind,
    pub label: String,
    pub text: String,
    pub detail: Option<String>,
}

#[derive(Clone, Copy)]
pub enum CandidateKind {
    Variable,
    Predicate,
    Operator,
    Library,
}

/// The predicates that a goal may turn out to call, as it gets more arguments.
pub struct Help {
    /// By their number of arguments.
    pub usages: Vec<Usage>,
    /// The one that the cursor is in, counted from 0.
    pub argument: usize,
}

pub fn complete(cursor: Cursor) -> Completions {
    let (project, typing) = (cursor.project(), Typing::at(cursor));
    let text = &project.source(cursor.source).text[..cursor.offset as usize];
    let functor = typing.brackets.last().and_then(|it| it.before);
    let symbols = &text[text.trim_end_matches(is_symbol).len()..];
    let (typed, mut candidates) = match (functor, last_word(text)) {
        _ if typing.is_in_text => ("", Vec::new()),
        (Some(before), _) if last_word(before) == "library" => {
            let typed = &text[before.len() + 1..];
            (typed, libraries(cursor, typed))
        }
        (_, word) if word.starts_with(starts_variable) => (word, variables(cursor, &typing, word)),
        (_, "") if !matches!(symbols, "" | ":") => (symbols, operators(cursor, symbols).collect()),
        (_, word) => {
            let before = &text[..text.len() - word.len()];
            let mut candidates = predicates(cursor, before, word);
            candidates.extend(operators(cursor, word).filter(|_| !word.is_empty()));
            (word, candidates)
        }
    };
    let is_cut = candidates.len() > MOST_CANDIDATES || typed.is_empty();
    candidates.truncate(MOST_CANDIDATES);
    let typed = Span { start: cursor.offset - typed.len() as u32, ..cursor.span() };
    Completions { typed, candidates, is_cut }
}

pub fn help(cursor: Cursor) -> Option<Help> {
    let manual = Manual::of(cursor.project());
    Typing::at(cursor).brackets.iter().rev().find_map(|bracket| {
        let name = Some(last_word(bracket.before?)).filter(|name| !name.is_empty())?;
        let before = bracket.before?.strip_suffix(name)?;
        let own = known(cursor, before, |it| it == name).into_iter();
        let mut usages: Vec<Usage> = own.map(|(key, target)| manual.usage(key, target)).collect();
        usages.retain(|usage| !usage.arguments.is_empty());
        usages.sort_by_key(|usage| usage.arguments.len());
        (!usages.is_empty()).then_some(Help { usages, argument: bracket.commas })
    })
}

fn libraries(cursor: Cursor, typed: &str) -> Vec<Candidate> {
    let paths = Library::all(cursor.project().dialect).map(|it| it.path.trim_start_matches("clp/"));
    let paths = paths.filter(|path| path.starts_with(typed));
    paths.map(|path| Candidate::plain(CandidateKind::Library, path)).collect()
}

fn variables(cursor: Cursor, typing: &Typing, typed: &str) -> Vec<Candidate> {
    let (project, clause) = (cursor.project(), typing.clause(cursor));
    let comments = project.source(cursor.source).comments.iter();
    let comments: Vec<_> = comments.filter(|it| clause.contains(**it)).collect();
    let words = words_in(project, clause).filter(|(word, span)| {
        word.starts_with(typed)
            && *word != "_"
            && !span.contains(cursor.span())
            && !comments.iter().any(|comment| comment.contains(*span))
    });
    let names: BTreeSet<&str> = words.map(|(word, _)| word).collect();
    names.into_iter().map(|name| Candidate::plain(CandidateKind::Variable, name)).collect()
}

fn operators(cursor: Cursor, typed: &str) -> impl Iterator<Item = Candidate> {
    let names = cursor.project().modules[module_at(cursor)].operators.names().map(Atom::as_str);
    let names: BTreeSet<&str> = names.filter(|name| name.starts_with(typed)).collect();
    names.into_iter().map(|name| Candidate::plain(CandidateKind::Operator, name))
}

fn predicates(cursor: Cursor, before: &str, typed: &str) -> Vec<Candidate> {
    let (project, manual) = (cursor.project(), Manual::of(cursor.project()));
    let fits = |name: &str| name.starts_with(typed) && name.starts_with(char::is_lowercase);
    let candidate = |(key, target): (Key, Target)| Candidate {
        kind: CandidateKind::Predicate,
        label: indicator(
            key,
            matches!(target, Target::Defined(id) if project.predicates[id].is_grammar_rule),
        ),
        text: quoted(key.name),
        detail: Some(manual.usage(key, target).to_string()),
    };
    known(cursor, before, fits).into_iter().take(MOST_CANDIDATES + 1).map(candidate).collect()
}

/// The predicates that a goal can call after the text `before`; the program's own come first.
fn known(cursor: Cursor, before: &str, fits: impl Fn(&str) -> bool) -> Vec<(Key, Target)> {
    let (project, module) = (cursor.project(), module_at(cursor));
    let qualifier = before.strip_suffix(':').map(last_word).filter(|it| !it.is_empty());
    let qualifier = qualifier.filter(|it| !it.starts_with(starts_variable)).map(Atom::new);
    let mut keys: Vec<Key> = match qualifier.map(|it| (it, project.module_named(module, it))) {
        Some((_, Some(named))) => project.visible_names(named).collect(),
        Some((name, None)) => Library::of_module(project.dialect, name.as_str())
            .map_or(Vec::new(), |library| project.exports(Loaded::Library(library))),
        None => {
            let provided = system_names(project.dialect).filter(|(name, _)| fits(name));
            let provided = provided.map(|(name, arity)| Key::new(name, arity));
            project.visible_names(module).chain(provided).collect()
        }
    };
    keys.retain(|key| fits(key.name.as_str()));
    let resolve = |Key { name, arity }| match qualifier {
        Some(qualifier) => project.resolve_in(module, qualifier, name, arity),
        None => project.resolve(module, name, arity),
    };
    let mut known: Vec<_> = keys.into_iter().map(|key| (key, resolve(key))).collect();
    known.retain(|(_, target)| *target != Target::Undefined);
    known.sort_by_key(|(key, target)| (!matches!(target, Target::Defined(_)), key.parts()));
    known.dedup();
    known
}

impl Candidate {
    fn plain(kind: CandidateKind, text: &str) -> Candidate {
        Candidate { kind, label: text.to_owned(), text: text.to_owned(), detail: None }
    }
}
