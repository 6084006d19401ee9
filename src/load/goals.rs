//! Finding the goals of a body, those in the arguments of meta-predicates included.

use super::terms::{Key, unqualified};
use super::{ModuleId, Project, Target, grammar_body};
use crate::syntax::{Atom, Term, VarId};
use crate::system::MetaArgument;

/// A goal or a closure.
pub struct Call<'a> {
    /// The module in which it is looked up, or in which it stands if `elsewhere` is given.
    pub module: ModuleId,
    /// The module in front of it, unless that is exactly one loaded module.
    pub elsewhere: Option<Atom>,
    pub term: &'a Term,
    /// With the arguments that are added to a closure.
    pub key: Key,
    pub target: Target,
}

impl Project {
    /// Shows `visit` every call that `body` spells out.
    pub fn visit_calls(&self, module: ModuleId, body: &Term, visit: &mut dyn FnMut(Call)) {
        Walk { project: self, visit }.closure(module, None, body, 0);
    }
}

struct Walk<'a> {
    project: &'a Project,
    visit: &'a mut dyn FnMut(Call),
}

impl Walk<'_> {
    fn closure(&mut self, module: ModuleId, elsewhere: Option<Atom>, term: &Term, extra: usize) {
        let Some((name, arguments)) = term.callable() else { return };
        match (name.as_str(), arguments) {
            ("," | ";" | "|" | "->" | "*->" | "&", [left, right]) if extra == 0 => {
                self.closure(module, elsewhere, left, 0);
                self.closure(module, elsewhere, right, 0);
            }
            ("true" | "!", []) if extra == 0 => {}
            ("^", [_, goal]) if extra == 0 => self.closure(module, elsewhere, goal, 0),
            (":", [qualifier, inner]) => {
                let Some(name) = qualifier.as_atom() else { return };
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
        (self.visit)(Call { module, elsewhere, term, key, target });
        let arguments = term.callable().map_or(&[][..], |(_, arguments)| arguments);
        if let (">>", [parameters, body, ..]) = (key.name.as_str(), arguments) {
            let parameters = match parameters.parts() {
                Some(("/", [_, parameters])) => parameters,
                _ => parameters,
            };
            let extra = (key.arity - 2).saturating_sub(parameters.elements().0.len());
            return self.closure(module, elsewhere, body, extra);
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

    fn grammar(&mut self, module: ModuleId, elsewhere: Option<Atom>, body: &Term) {
        // These would be translated to a call of `phrase/3`, and lead here again.
        if matches!(unqualified(body).1.parts(), None | Some(("[|]" | ":", [_, _]))) {
            return;
        }
        let list = Term::var(VarId::default(), body.span);
        let goal = grammar_body(body, list.clone(), list, &mut VarId::default);
        self.closure(module, elsewhere, &goal, 0);
    }
}
