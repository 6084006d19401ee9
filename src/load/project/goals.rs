//! Finding the goals of a body, those in the arguments of meta-predicates included.

use crate::load::terms::{Key, text_of, unqualified};
use crate::load::{ModuleId, Project, Target, grammar_body};
use crate::syntax::{Atom, Span, Term, VarId};
use crate::system::{MetaArgument, format};

/// A goal or a closure.
pub struct WrittenCall<'a> {
    /// The module in which it is looked up, or in which it stands if `elsewhere` is given.
    pub module: ModuleId,
    /// The module in front of it, unless that is exactly one loaded module.
    pub elsewhere: Option<Atom>,
    pub term: &'a Term,
    /// With the arguments that are added to a closure.
    pub key: Key,
    pub target: Target,
}

/// What is met on a walk.
pub enum Visit<'a> {
    Call(WrittenCall<'a>),
    /// A variable that is called.
    Variable(VarId, Calling),
}

/// How a variable is called.
#[derive(Clone, Copy)]
pub struct Calling {
    /// `None` if it is computed, or not loaded.
    pub module: Option<ModuleId>,
    /// With how many more arguments.
    pub extra: usize,
    pub is_grammar: bool,
    pub span: Span,
}

impl Project {
    /// Shows `visit` every call that `body` spells out.
    pub fn visit_calls(&self, module: ModuleId, body: &Term, visit: &mut dyn FnMut(WrittenCall)) {
        self.visit_closure(module, body, 0, visit);
    }

    /// The same, for a closure that gets `extra` more arguments.
    pub fn visit_closure(
        &self,
        module: ModuleId,
        closure: &Term,
        extra: usize,
        visit: &mut dyn FnMut(WrittenCall),
    ) {
        let visit = &mut |goal: Visit| {
            if let Visit::Call(call) = goal {
                visit(call);
            }
        };
        Walk { project: self, visit }.closure(module, None, closure, extra);
    }

    /// Like [`Project::visit_calls`], with the variables that it calls.
    pub fn visit_goals(&self, module: ModuleId, body: &Term, visit: &mut dyn FnMut(Visit)) {
        Walk { project: self, visit }.closure(module, None, body, 0);
    }
}

impl<'a> WrittenCall<'a> {
    /// The arguments that are written.
    pub fn arguments(&self) -> &'a [Term] {
        self.term.callable().map_or(&[], |(_, arguments)| arguments)
    }
}

struct Walk<'a> {
    project: &'a Project,
    visit: &'a mut dyn FnMut(Visit),
}

impl Walk<'_> {
    fn closure(&mut self, module: ModuleId, elsewhere: Option<Atom>, term: &Term, extra: usize) {
        let here = elsewhere.is_none().then_some(module);
        let calling = Calling { module: here, extra, is_grammar: false, span: term.span };
        let Some((name, arguments)) = term.callable() else { return self.variable(term, calling) };
        match (name.as_str(), arguments) {
            ("," | ";" | "|" | "->" | "*->" | "&", [left, right]) if extra == 0 => {
                self.closure(module, elsewhere, left, 0);
                self.closure(module, elsewhere, right, 0);
            }
            ("true" | "!", []) if extra == 0 => {}
            ("^", [_, goal]) if extra == 0 => self.closure(module, elsewhere, goal, 0),
            (":", [qualifier, inner]) => {
                let Some(name) = qualifier.as_atom() else {
                    return self.variable(inner, Calling { module: None, ..calling });
                };
                let is_one_of_many =
                    name.as_str() == "user" && self.project.scope(module).users.len() > 1;
                match self.project.module_named(module, name).filter(|_| !is_one_of_many) {
                    Some(named) => self.closure(named, None, inner, extra),
                    None => self.closure(module, Some(name), inner, extra),
                }
            }
            _ => self.call(module, elsewhere, term, Key { name, arity: arguments.len() + extra }),
        }
    }

    fn call(&mut self, module: ModuleId, elsewhere: Option<Atom>, term: &Term, key: Key) {
        let target = match elsewhere {
            Some(name) => self.project.resolve_in(module, name, key.name, key.arity),
            None => self.project.resolve(module, key.name, key.arity),
        };
        let call = WrittenCall { module, elsewhere, term, key, target };
        let arguments = call.arguments();
        (self.visit)(Visit::Call(call));
        if let (">>", [parameters, body, ..]) = (key.name.as_str(), arguments) {
            let parameters = match parameters.parts() {
                Some(("/", [_, parameters])) => parameters,
                _ => parameters,
            };
            let extra = (key.arity - 2).saturating_sub(parameters.elements().0.len());
            return self.closure(module, elsewhere, body, extra);
        }
        if matches!(target, Target::System { module: "system", .. }) {
            let project = self.project;
            // A program may give `~@` a meaning of its own.
            let is_own = |goal: &&Term| {
                project.has_text(goal.span)
                    && project.source(goal.span.source).text.contains("format_predicate")
            };
            let goals = formatted_goals(term).filter(|it| !is_own(it));
            goals.for_each(|goal| self.closure(module, elsewhere, goal, 0));
        }
        // Its handler is declared as a term with a module, and is called with the request.
        if let (
            Target::System { module: "http_dispatch", .. },
            ("http_handler", 3),
            [_, handler, _],
        ) = (target, key.parts(), arguments)
        {
            self.closure(module, elsewhere, handler, 1);
        }
        for (argument, meta) in arguments.iter().zip(self.project.meta_arguments(target)) {
            match meta {
                MetaArgument::Closure(extra) => {
                    self.closure(module, elsewhere, argument, usize::from(*extra));
                }
                MetaArgument::Existential => self.closure(module, elsewhere, argument, 0),
                MetaArgument::Grammar => self.grammar(module, elsewhere, argument),
                MetaArgument::Data | MetaArgument::Qualified => {}
            }
        }
    }

    fn variable(&mut self, term: &Term, calling: Calling) {
        if let Some(var) = unqualified(term).1.as_var() {
            (self.visit)(Visit::Variable(var, calling));
        }
    }

    fn grammar(&mut self, module: ModuleId, elsewhere: Option<Atom>, body: &Term) {
        // These would be translated to a call of `phrase/3`, and lead here again.
        if matches!(unqualified(body).1.parts(), None | Some(("[|]" | ":", [_, _]))) {
            let module = (elsewhere.is_none() && body.as_var().is_some()).then_some(module);
            return self
                .variable(body, Calling { module, extra: 2, is_grammar: true, span: body.span });
        }
        let list = Term::var(VarId::default(), body.span);
        let goal = grammar_body(body, list.clone(), list, &mut VarId::default);
        self.closure(module, elsewhere, &goal, 0);
    }
}

/// `show(X)` in `format("~@", [show(X)])`.
fn formatted_goals(goal: &Term) -> impl Iterator<Item = &Term> {
    let (letters, arguments) = match goal.parts() {
        Some(("format", [.., text, list])) => {
            let text = text_of(text).filter(|it| it.contains("~@"));
            text.and_then(|it| Some((format::arguments(it).ok()?, list.elements().0)))
        }
        _ => None,
    }
    .unwrap_or_default();
    letters.into_iter().zip(arguments).filter(|(letter, _)| *letter == '@').map(|it| it.1)
}
