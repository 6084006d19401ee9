//! What each piece of a file is, as it was read with the operators in force there.

use super::names::{Index, Role, is_written_as_operator, name_in};
use crate::load::{Project, Target};
use crate::syntax::{Constant, Node, SourceId, Span, Term};

/// Of two for one place, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Token {
    Comment,
    Head,
    Call,
    Operator,
    SystemCall,
    Module,
    Variable,
    Number,
    Text,
}

/// In order, and without overlaps. A term that cannot be read has none.
pub fn tokens(index: &Index, id: SourceId) -> Vec<(Span, Token)> {
    let (project, source) = (&index.project, index.project.source(id));
    let mut tokens: Vec<_> = source.comments.iter().map(|it| (*it, Token::Comment)).collect();
    let uses = index.uses_in(id).iter().filter(|it| it.role != Role::Comment);
    tokens.extend(uses.filter_map(|it| match (it.role, it.target) {
        (_, Target::Undefined) => None,
        (Role::Head, _) => Some((it.name, Token::Head)),
        (_, Target::Defined(_)) => Some((it.name, Token::Call)),
        (_, Target::System { .. }) => Some((it.name, Token::SystemCall)),
    }));
    for term in source.terms.iter().flat_map(|written| written.term.subterms()) {
        tokens.extend(token(project, term));
        if let Some((":", [module, _])) = term.parts()
            && module.as_atom().is_some()
        {
            tokens.push((module.span, Token::Module));
        }
    }
    tokens.sort_unstable_by_key(|(span, token)| (span.start, *token));
    let mut end = 0;
    tokens.retain(|(span, _)| {
        let is_clear = end <= span.start && span.start < span.end;
        end = if is_clear { span.end } else { end };
        is_clear
    });
    tokens
}

fn token(project: &Project, term: &Term) -> Option<(Span, Token)> {
    let token = match (&term.node, term.parts()) {
        (Node::Var(_), _) => Token::Variable,
        (_, Some(("[|]", _))) | (Node::Constant(_), None)
            if project.text(term.span).starts_with(['"', '`']) =>
        {
            let is_whole = term.elements().0.iter().all(|it| it.span.start == term.span.start);
            is_whole.then_some(Token::Text)?
        }
        (_, Some(("," | "[|]" | "{}", _))) => return None,
        (Node::Compound(..), _) => {
            let name = name_in(project, term)?;
            let is_operator =
                name.start != term.span.start || is_written_as_operator(project, name, term.span);
            return is_operator.then_some((name, Token::Operator));
        }
        (Node::Constant(Constant::Atom(_) | Constant::Nil | Constant::String(_)), _) => {
            return None;
        }
        (Node::Constant(_), _) => Token::Number,
    };
    Some((term.span, token))
}
