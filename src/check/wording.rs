//! The program's text and its types, as parts of a message.

use super::checker::Checker;
use crate::analysis::Site;
use crate::load::Project;
use crate::program::Var;
use crate::syntax::Span;
use crate::system::Kind;

/// A longer quotation is cut short.
const QUOTATION_LENGTH: usize = 60;

/// The text of a span on one line, between back quotes.
pub fn quoted(project: &Project, span: Span) -> String {
    let words = project.text(span).split_whitespace().filter(|word| !matches!(*word, "%!" | "%%"));
    let text = words.collect::<Vec<_>>().join(" ");
    format!("`{}`", clipped(text.strip_suffix('.').unwrap_or(&text)))
}

pub fn clipped(text: &str) -> String {
    match text.char_indices().nth(QUOTATION_LENGTH) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// What the source calls a variable of a goal, between back quotes.
pub fn variable(checker: &Checker, step: Site, var: Var) -> Option<String> {
    let goal = checker.goal(step);
    let (predicate, clause) = checker.program.clauses[goal.clause].source?;
    let names = &checker.project.predicates[predicate].clauses[clause].variables;
    Some(format!("`{}`", (*names.get(goal.frame.scope.get(var.index())?.index())?)?.as_str()))
}

/// A term of a kind, with its article.
pub fn one_of(kind: &Kind) -> String {
    let words = match kind {
        Kind::Any | Kind::Nonvar => "a bound term",
        Kind::Ground => "a ground term",
        Kind::Atomic => "an atomic term",
        Kind::Atom => "an atom",
        Kind::Integer => "an integer",
        Kind::Natural => "an integer that is not negative",
        Kind::Exactly(_) | Kind::Term(..) | Kind::Either(_) => "a term of another kind",
        Kind::Float => "a float",
        Kind::Number => "a number",
        Kind::String => "a string",
        Kind::Compound => "a compound",
        Kind::Callable => "a callable term",
        Kind::Evaluable => "an arithmetic expression",
        Kind::List(element) if **element == Kind::Any => "a list",
        Kind::List(element) => return format!("a list in which each is {}", one_of(element)),
    };
    words.to_owned()
}
