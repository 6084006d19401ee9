//! What the user asks about, looked up in the project.

use crate::load::{PredicateId, Project};
use crate::syntax::{self, Atom, Constant, Node, Term};

/// A predicate of the project, and perhaps one of its arguments.
pub struct Question {
    /// Those of one name and arity, in different modules.
    pub(super) predicates: Vec<PredicateId>,
    /// Counted from 1, and within the arity.
    pub(super) argument: Option<usize>,
}

/// A question that has no answer.
#[derive(Debug, thiserror::Error)]
pub enum QuestionError {
    #[error("cannot read the predicate `{0}`: expected NAME/ARITY or MODULE:NAME/ARITY")]
    Malformed(String),
    #[error(
        "the program has no predicate `{indicator}`{}",
        .nearest.as_ref().map_or(String::new(), |name| format!("; did you mean `{name}`?"))
    )]
    Unknown { indicator: String, nearest: Option<String> },
    #[error("`{indicator}` has no argument {argument}: {}", range(*.arity))]
    NoSuchArgument { indicator: String, argument: usize, arity: usize },
}

impl Question {
    /// `indicator` is `name/2`, `module:name/2` or `name//0`.
    pub fn new(
        project: &Project,
        indicator: &str,
        argument: Option<usize>,
    ) -> Result<Question, QuestionError> {
        let read = syntax::parse_term(indicator, project.dialect).ok();
        let indicator = indicator.to_owned();
        let Some((module, name, arity)) = read.and_then(|read| parts(&read.term)) else {
            return Err(QuestionError::Malformed(indicator));
        };
        let predicates = project.find(module, name, arity);
        if predicates.is_empty() {
            let nearest = project.nearest(name, arity).map(|id| project.indicator(id));
            return Err(QuestionError::Unknown { indicator, nearest });
        }
        match argument {
            Some(argument) if !(1..=arity).contains(&argument) => {
                Err(QuestionError::NoSuchArgument { indicator, argument, arity })
            }
            _ => Ok(Question { predicates, argument }),
        }
    }
}

/// The module, name and arity of an indicator. Dialects differ on whether `:` binds tighter.
fn parts(term: &Term) -> Option<(Option<Atom>, Atom, usize)> {
    match term.parts()? {
        (":", [module, inner]) => {
            parts(inner).and_then(|(_, name, arity)| Some((Some(module.as_atom()?), name, arity)))
        }
        (slash @ ("/" | "//"), [name, arity]) => {
            let Node::Constant(Constant::Integer(arity)) = arity.node else { return None };
            let arity = usize::from(u16::try_from(arity).ok()?) + if slash == "//" { 2 } else { 0 };
            match name.parts()? {
                (":", [module, name]) => Some((Some(module.as_atom()?), name.as_atom()?, arity)),
                _ => Some((None, name.as_atom()?, arity)),
            }
        }
        _ => None,
    }
}

fn range(arity: usize) -> String {
    match arity {
        0 => "it has none".to_owned(),
        1 => "it has only argument 1".to_owned(),
        _ => format!("they are numbered from 1 to {arity}"),
    }
}
