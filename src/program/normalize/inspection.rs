//! Goals that take a term apart or build one, where the text shows enough of it.

use super::bindings::is_opaque;
use super::call::NamedGoal;
use super::{Context, Normalizer, Scope};
use crate::load::list;
use crate::program::reuse::Lookup;
use crate::program::{Action, Expr, NameUse};
use crate::syntax::{Atom, Constant, Node, Span, Term};
use crate::system::{self, Kind};

/// A term with more arguments is not spelled out.
const ARITY: i64 = 32;

impl Normalizer<'_> {
    /// Adds the goal if its text tells more than its description does.
    pub(super) fn inspection(&mut self, module: &'static str, call: NamedGoal) -> bool {
        match (module, call.name.as_str(), call.args) {
            // `Dict.f(X)` calls `f(X, Dict, Value)` in the module that the tag names.
            ("system", ".", [dict, function, value]) if is_method(self.bindings.walk(function)) => {
                self.unknown_goal(function, &[dict.clone(), value.clone()], Scope::Unknown);
                true
            }
            _ if self.setting.options.is_literal => false,
            ("system", ".", [_, function, _]) => self.access(function, call),
            ("swi_option", "option" | "select_option", [option, rest @ ..]) => {
                self.option(option, rest, call)
            }
            ("settings", "setting", [name, value]) => self.setting_value(name, value, call),
            ("settings", "set_setting_default", [_, _]) => {
                let message = "this default is taken to have the type of its setting";
                self.assume(call.span, "declared-type", message.to_owned());
                false
            }
            ("system", "=.." | "functor" | "arg", _) => {
                let Some(equations) = self.equations(call) else { return false };
                equations.iter().for_each(|(left, right)| self.unification(left, right, call.span));
                true
            }
            _ => false,
        }
    }

    /// The unifications that `=../2`, `functor/3` or `arg/3` comes to.
    fn equations(&mut self, call: NamedGoal) -> Option<Vec<(Term, Term)>> {
        let span = call.span;
        let constant = |constant| Term::constant(constant, span);
        let known: Vec<Term> =
            call.args.iter().map(|arg| self.bindings.walk(arg).clone()).collect();
        // Systems differ in the name of a list cell, and `f()` is no term for these goals.
        let changeable = self.setting.survey.changeable(self.module);
        let may_change = |name: Atom, arity| {
            changeable.is_some_and(|it| (0..arity).any(|at| it.has(name, &[], at)))
        };
        let compound = |term: &Term| match &term.node {
            Node::Compound(name, args)
                if !is_opaque(term)
                    && !may_change(*name, args.len())
                    && *name != Atom::cons()
                    && !args.is_empty() =>
            {
                Some((constant(Constant::Atom(*name)), args.clone()))
            }
            _ => None,
        };
        let name = |term: &Term| {
            term.as_atom().filter(|it| {
                !["[|]", ".", "dict"].contains(&it.as_str()) && !may_change(*it, ARITY as usize)
            })
        };
        let integer = |term: &Term| match term.node {
            Node::Constant(Constant::Integer(integer @ 1..=ARITY)) => Some(integer as usize),
            _ => None,
        };
        let is_output = |term: &Term| term.as_var().is_some();
        Some(match (call.name.as_str(), &known[..]) {
            ("=..", [term, parts]) => match compound(term) {
                Some((name, args))
                    if is_output(parts) || parts.parts().is_some_and(|it| it.0 == "[|]") =>
                {
                    let own: Vec<Term> = [name].into_iter().chain(args.iter().cloned()).collect();
                    vec![(parts.clone(), list(own.into_iter(), constant(Constant::Nil), span))]
                }
                _ => {
                    let elements: Vec<(&Term, &Term)> =
                        self.bindings.elements(parts).take(ARITY as usize).collect();
                    let ((first, _), (_, end)) = (elements.first()?, elements.last()?);
                    matches!(end.node, Node::Constant(Constant::Nil)).then_some(())?;
                    let args = elements[1..].iter().map(|(arg, _)| (*arg).clone());
                    vec![(call.args[0].clone(), Term::apply(name(first)?, args, span))]
                }
            },
            ("functor", [term, own, arity]) => match compound(term) {
                Some((name, args)) => {
                    vec![
                        (own.clone(), name),
                        (arity.clone(), constant(Constant::Integer(args.len() as i64))),
                    ]
                }
                None => {
                    let (name, arity) = (name(own)?, integer(arity)?);
                    let args: Vec<Term> = (0..arity).map(|_| self.bindings.fresh(span)).collect();
                    vec![(call.args[0].clone(), Term::apply(name, args, span))]
                }
            },
            ("arg", [number, term, _]) => {
                vec![(call.args[2].clone(), compound(term)?.1.get(integer(number)? - 1)?.clone())]
            }
            _ => return None,
        })
    }

    /// `Dict.key`, `Dict.get(key)` and `Dict.put(New)` each have a description of their own.
    fn access(&mut self, function: &Term, call: NamedGoal) -> bool {
        let is_key = |key: &Term| self.bindings.walk(key).as_atom().is_some();
        let form = match self.bindings.walk(function).parts() {
            Some((_, [])) if is_key(function) => ".key",
            Some(("get", [key])) if is_key(key) => ".get",
            Some(("get", [key, _])) if is_key(key) => ".default",
            Some(("put", [key, _])) if is_key(key) => ".put",
            Some(("put", [_])) => ".put",
            _ => return false,
        };
        let builtin = system::builtin("system", form, 3, self.setting.project.dialect);
        builtin.inspect(|builtin| self.call_builtin("system", builtin, call, &[])).is_some()
    }

    /// `option/2,3` and `select_option/3,4`, for an option with a known name and one argument.
    fn option(&mut self, option: &Term, rest: &[Term], call: NamedGoal) -> bool {
        let Some((name, [value])) = self.bindings.walk(option).callable() else { return false };
        let (value, span, found) = (value.clone(), call.span, self.bindings.fresh(call.span));
        let goal =
            |name: &str, args: &[Term]| Term::apply(Atom::new(name), args.iter().cloned(), span);
        let equal = |left: &Term, right: &Term| goal("=", &[left.clone(), right.clone()]);
        let (lists, default) = rest.split_at(if call.name.as_str() == "option" { 1 } else { 2 });
        let named =
            [Term::apply(name, [], span), Term::apply(name, [found.clone()], span), found.clone()];
        let search = goal(&format!("${}", call.name), &[&named, lists].concat());
        let body = match default {
            [default] => {
                let unchanged = equal(&lists[0], &lists[lists.len() - 1]);
                // No text has this goal, and it is meant to fail when the default is not wanted.
                let is_default = Term { span: Span::NOWHERE, ..equal(&value, default) };
                let otherwise = goal(",", &[unchanged, is_default]);
                goal(";", &[goal("->", &[search, equal(&value, &found)]), otherwise])
            }
            _ => goal(",", &[search, equal(&value, &found)]),
        };
        self.body(&body, Context { scope: Scope::Model("swi_option"), ..call.context });
        true
    }

    /// A setting has a value of the type that it is declared with.
    fn setting_value(&mut self, name: &Term, value: &Term, call: NamedGoal) -> bool {
        let (Scope::Module(module), name) = self.unqualify(name, call.context.scope) else {
            return false;
        };
        let Some(name) = name.as_atom() else { return false };
        let kind = self.setting.kind_of_setting(module, name);
        self.lookups.note(|| Lookup::Setting { module, name, kind: kind.clone() });
        let Some(kind) = kind.filter(Kind::is_ground) else {
            return false;
        };
        let (value, may_name) = (self.expr(value), kind.may_hold_names());
        if may_name {
            self.push(
                Action::Names(NameUse::Supplied { count: 1 }, [value.clone()].into()),
                call.span,
            );
        }
        self.push(Action::Unify(value, Expr::opaque(kind, Vec::new())), call.span);
        true
    }
}

fn is_method(function: &Term) -> bool {
    matches!(function.node, Node::Compound(..))
        && !matches!(function.parts(), Some(("get" | "put", [_] | [_, _])))
}
