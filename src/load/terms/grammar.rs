//! Grammar rules, translated as SWI-Prolog translates them.

use super::{build, is_nil, list, unqualified};
use crate::syntax::{Constant, Node, Span, Term, VarId};

/// The goal that parses `body` from the list `before` and leaves the list `after`.
///
/// What is no grammar body, a variable included, is left to `phrase/3`.
pub fn grammar_body(
    body: &Term,
    before: Term,
    after: Term,
    fresh: &mut dyn FnMut() -> VarId,
) -> Term {
    Translator { fresh, module: None }.body(body, before, after)
}

/// The head and body of the clause for `head --> body`; `None` if the head is no non-terminal.
pub fn grammar_rule(
    head: &Term,
    body: &Term,
    fresh: &mut dyn FnMut() -> VarId,
) -> Option<(Term, Term)> {
    let mut translator = Translator { fresh, module: None };
    let (before, after) = (translator.variable(head.span), translator.variable(head.span));
    let Some((",", [head, pushback])) = head.parts() else {
        let head = extended_head(head, before.clone(), after.clone())?;
        return Some((head, translator.body(body, before, after)));
    };
    let rest = translator.variable(pushback.span);
    let parse = translator.body(body, before.clone(), rest.clone());
    let push = translator.body(pushback, after.clone(), rest);
    Some((extended_head(head, before, after)?, build(",", [parse, push], body.span)))
}

fn extended_head(head: &Term, before: Term, after: Term) -> Option<Term> {
    match head.parts()? {
        (":", [module, inner]) => {
            Some(build(":", [module.clone(), extended_head(inner, before, after)?], head.span))
        }
        ("[|]" | "," | ";" | "|" | "->" | "*->", [_, _]) | ("\\+" | "{}", [_]) | ("!", []) => None,
        _ => extended(unqualified(head).1, before, after),
    }
}

fn extended(term: &Term, before: Term, after: Term) -> Option<Term> {
    let (name, arguments) = term.callable()?;
    Some(Term::apply(name, arguments.iter().cloned().chain([before, after]), term.span))
}

struct Translator<'a> {
    fresh: &'a mut dyn FnMut() -> VarId,
    /// The module that the part being translated stands under.
    module: Option<Term>,
}

impl Translator<'_> {
    fn body(&mut self, body: &Term, before: Term, after: Term) -> Term {
        let span = body.span;
        let then_nothing =
            |goal, before, after| build(",", [goal, build("=", [after, before], span)], span);
        match body.parts() {
            Some((":", [module, inner])) => {
                let outer = self.module.replace(module.clone());
                let goal = self.body(inner, before, after);
                self.module = outer;
                goal
            }
            Some((control @ ("," | "->" | "*->"), [first, second])) => {
                let middle = self.variable(span);
                let first = self.body(first, before, middle.clone());
                build(control, [first, self.body(second, middle, after)], span)
            }
            Some((";" | "|", [left, right])) => {
                let left = self.body(left, before.clone(), after.clone());
                build(";", [left, self.body(right, before, after)], span)
            }
            Some(("\\+", [inner])) => {
                let rest = self.variable(span);
                let inner = self.body(inner, before.clone(), rest);
                then_nothing(build("\\+", [inner], span), before, after)
            }
            Some(("!", [])) => then_nothing(body.clone(), before, after),
            Some(("{}", [goal])) => then_nothing(self.qualified(goal.clone()), before, after),
            Some(("{}", [])) => build("=", [before, after], span),
            Some(("[|]", [_, _])) | None => self.terminals(body, before, after),
            Some(_) => {
                let goal = extended(body, before, after);
                self.qualified(goal.unwrap_or_else(|| body.clone()))
            }
        }
    }

    fn terminals(&self, body: &Term, before: Term, after: Term) -> Term {
        let span = body.span;
        if let Node::Constant(Constant::String(text)) = body.node {
            let code = |char| Term::constant(Constant::Integer(u32::from(char).into()), span);
            return build("=", [before, list(text.as_str().chars().map(code), after, span)], span);
        }
        match body.elements() {
            (elements, tail) if is_nil(tail) => {
                build("=", [before, list(elements.into_iter().cloned(), after, span)], span)
            }
            (elements, tail) if !elements.is_empty() && tail.as_var().is_some() => {
                let append = build("append", [body.clone(), after, before], span);
                build(":", [build("lists", [], span), append], span)
            }
            _ => build("phrase", [self.qualified(body.clone()), before, after], span),
        }
    }

    fn qualified(&self, goal: Term) -> Term {
        let span = goal.span;
        match &self.module {
            Some(module) => build(":", [module.clone(), goal], span),
            None => goal,
        }
    }

    fn variable(&mut self, span: Span) -> Term {
        Term::var((self.fresh)(), span)
    }
}
