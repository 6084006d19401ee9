//! Giving a variable or a predicate another name, where that is sure to keep the meaning.

use rustc_hash::FxHashSet;

use super::Cursor;
use super::names::{Index, Role, Use, Variable, is_written_as_operator, name_in, words_in};
use crate::check::name_of;
use crate::load::{Key, PredicateId, Project, Target, quoted};
use crate::program::{self, Action, CompileOptions, Origin, Roots};
use crate::syntax::{Atom, Span, continues_word, parse_term, starts_variable};
use crate::threads;

/// Why a name must stay, for the user.
pub struct Refusal(pub String);

/// One text for several places.
pub struct Renaming {
    pub places: Vec<Span>,
    pub text: String,
}

/// The name under the cursor, if it is of a kind that can be changed.
pub fn prepare(cursor: Cursor) -> Result<Span, Refusal> {
    match cursor.variable() {
        Some(variable) => Ok(variable.span),
        None => own_predicate(cursor).map(|(named, _)| named.name),
    }
}

/// The cursor must be in the whole project, unless it is on a variable.
pub fn rename(cursor: Cursor, text: &str) -> Result<Renaming, Refusal> {
    if let Some(variable) = cursor.variable() {
        return rename_variable(cursor.project(), variable, text);
    }
    let (project, (named, id)) = (cursor.project(), own_predicate(cursor)?);
    let read = parse_term(text, project.dialect).ok().and_then(|it| it.term.as_atom());
    let name = read.ok_or_else(|| Refusal(format!("`{text}` is not an atom")))?;
    let uses: Vec<&Use> = cursor.index.uses_like(named).filter(|it| it.key == named.key).collect();
    let key = Key { name, ..named.key };
    let objection = clash(project, id, &uses, key)
        .or_else(|| as_operator(project, &uses))
        .or_else(|| in_unread_text(project, named.key.name))
        .or_else(|| called_unseen(cursor.index, id, &uses));
    match objection {
        Some(reason) => Err(Refusal(format!("{} is not renamed: {reason}", name_of(project, id)))),
        None => {
            Ok(Renaming { places: uses.iter().map(|it| it.name).collect(), text: quoted(name) })
        }
    }
}

fn rename_variable(project: &Project, variable: Variable, text: &str) -> Result<Renaming, Refusal> {
    let mut others = variable.within.variables.iter().enumerate();
    let is_taken = others.any(|(at, it)| at != variable.id.index() && *it == Some(Atom::new(text)));
    let places = variable.occurrences();
    let reason = if !text.starts_with(starts_variable) || !text.chars().all(continues_word) {
        format!("`{text}` is not the name of a variable")
    } else if is_taken {
        format!("the clause has a variable `{text}` already")
    } else if text == "_" && places.len() > 1 {
        "each `_` is a variable of its own".to_owned()
    } else if project.text(variable.within.term.span).contains("{|") {
        "a quasi-quotation in the clause may name it".to_owned()
    } else {
        return Ok(Renaming { places, text: text.to_owned() });
    };
    Err(Refusal(reason))
}

fn own_predicate(cursor: Cursor<'_>) -> Result<(&Use, PredicateId), Refusal> {
    let project = cursor.project();
    let named = cursor.named().ok_or(Refusal("no variable or predicate is here".to_owned()))?;
    let reason = match named.predicate().map(|id| (id, &project.predicates[id])) {
        None if named.target == Target::Undefined => "is not defined".to_owned(),
        None => "belongs to the Prolog system".to_owned(),
        Some((id, _)) if !project.is_users(id) => "belongs to a library".to_owned(),
        Some((id, it)) if it.name != named.key.name => {
            format!("is another name for {}", project.indicator(id))
        }
        Some((_, it)) if it.is_generated => "is made by a directive".to_owned(),
        Some((_, it)) if it.is_hook || it.is_open => {
            "is called or defined by code outside the project".to_owned()
        }
        Some((id, _)) => return Ok((named, id)),
    };
    Err(Refusal(format!("{} {reason}", named.key)))
}

/// The new name must mean nothing yet, wherever the old one is known.
fn clash(project: &Project, id: PredicateId, uses: &[&Use], key: Key) -> Option<String> {
    let old = project.predicates[id].key();
    let importers = project.imports.iter().map(|import| import.into);
    let importers = importers.filter(|it| project.bound(*it, old) == Some(Target::Defined(id)));
    let users = uses.iter().map(|it| project.source(it.name.source).module);
    let mut modules = users.chain(importers).chain([project.predicates[id].module]);
    let is_taken = |module| project.resolve(module, key.name, key.arity) != Target::Undefined;
    let module = modules.find(|module| key != old && is_taken(*module))?;
    Some(format!("{key} has a meaning in `{}` already", project.modules[module].name))
}

fn as_operator(project: &Project, uses: &[&Use]) -> Option<String> {
    let written = uses.iter().find(|it| is_written_as_operator(project, it.name, it.term))?;
    Some(format!("it is written as an operator at {}", place(project, written.name)))
}

/// In a term with a syntax error, or a branch of `:- if` that is skipped.
fn in_unread_text(project: &Project, name: Atom) -> Option<String> {
    let sources =
        project.sources.iter().filter(|it| it.is_users && it.text.contains(name.as_str()));
    let mut found = sources.filter_map(|source| {
        let terms = source.terms.iter().map(|it| it.term.span);
        let mut read: Vec<Span> = terms.chain(source.comments.iter().copied()).collect();
        read.sort_unstable();
        let all = Span { start: 0, end: source.text.len() as u32, ..*read.first()? };
        let mut own = words_in(project, all).filter(|(word, _)| *word == name.as_str());
        own.find(|(_, word)| !read.iter().any(|it| it.contains(*word)))
    });
    let (_, word) = found.next()?;
    Some(format!("it stands in text that is not loaded, at {}", place(project, word)))
}

/// A goal that is put together at run time may call it, or one whose name travels as data.
fn called_unseen(index: &Index, id: PredicateId, uses: &[&Use]) -> Option<String> {
    let project = &index.project;
    let options = CompileOptions { roots: Roots::All, ..CompileOptions::default() };
    let program = match threads::run(|| program::compile(project, &options)) {
        Ok(program) => program,
        Err(error) => return Some(error.to_string()),
    };
    let calls = uses.iter().filter(|it| it.role == Role::Call);
    let spelled: FxHashSet<Span> = calls.map(|it| it.term).collect();
    let (mut is_unknown, mut is_passed) = (false, false);
    for goal in &program.goals {
        if let Action::Call { procedure, .. } = goal.action
            && matches!(program.procedures[procedure].origin, Origin::Predicate(it, _) if it == id)
        {
            match program.procedures[program.clauses[goal.clause].procedure].origin {
                Origin::UnknownGoal | Origin::Unfollowed => is_unknown = true,
                _ => is_passed |= !spelled.contains(&goal.span),
            }
        }
    }
    let goal = "a goal that is known only at run time may call it";
    match as_data(index, project.predicates[id].key()).filter(|_| is_unknown || is_passed) {
        Some(span) => Some(format!("{goal}, and its name is data at {}", place(project, span))),
        None => is_unknown.then(|| goal.to_owned()),
    }
}

/// A term that could be made into a call of a predicate, and is no known use of any.
fn as_data(index: &Index, key: Key) -> Option<Span> {
    let project = &index.project;
    let terms = project.sources.iter().flat_map(|it| &it.terms).flat_map(|it| it.term.subterms());
    let fitting = terms.filter(|it| {
        Key::of_head(it).is_some_and(|it| it.name == key.name && it.arity <= key.arity)
    });
    let is_known = |name: &Span| index.uses().binary_search_by_key(name, |it| it.name).is_ok();
    fitting.filter_map(|term| name_in(project, term)).find(|name| !is_known(name))
}

fn place(project: &Project, span: Span) -> String {
    let file = project.source(span.source).path.file_name().unwrap_or_default();
    format!("{}:{}", file.display(), project.position(span).0)
}
