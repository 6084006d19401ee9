//! Goals that call the system's predicates.

use super::call::NamedGoal;
use super::{Normalizer, Scope};
use crate::load::Target;
use crate::program::unit::Request;
use crate::program::{Action, Unknown};
use crate::syntax::{Atom, Constant, Node, Span, Term};
use crate::system::{self, Builtin, MetaArgument, Role};

impl Normalizer<'_> {
    pub(super) fn call_system(
        &mut self,
        module: &'static str,
        call: NamedGoal,
        meta: &'static [MetaArgument],
    ) {
        let NamedGoal { name, args, span, .. } = call;
        self.effects().delays |= system::may_delay(module);
        if !matches!(call.context.scope, Scope::Model(_)) {
            self.side_effects(call);
        }
        if self.higher_order(module, call) || self.database(module, call) {
            return;
        }
        if let ("system", "var", [term]) = (module, name.as_str(), args) {
            let test = Action::IsVar(self.expr(term));
            return self.push(test, span);
        }
        let unknown = Unknown::System { module, name, arity: args.len() };
        if self.formats_a_goal(call) {
            self.call_undescribed(unknown, call, meta);
            return args.last().into_iter().for_each(|goals| self.call_any_within(goals, span));
        }
        if system::model(module, name.as_str(), args.len()).is_some() {
            return self.call_model(module, call, meta);
        }
        match system::builtin(module, name.as_str(), args.len(), self.setting.project.dialect) {
            Some(builtin) => self.call_builtin(module, builtin, call),
            None => self.call_undescribed(unknown, call, meta),
        }
    }

    fn call_builtin(&mut self, module: &'static str, builtin: &'static Builtin, call: NamedGoal) {
        let target = Target::System { module, name: call.name, meta: &[] };
        let args = call.args.iter().enumerate().map(|(at, arg)| {
            if self.setting.survey.is_mutated(target, at) { self.mutable(arg) } else { arg.clone() }
        });
        let args: Vec<Term> = args.collect();
        let args = self.exprs(&args);
        self.effects().delays |= builtin.delays;
        if let Some(reason) = builtin.unfollowed {
            self.assume(
                call.span,
                "unfollowed-builtin",
                format!("{}/{} {reason}", call.name, args.len()),
            );
        }
        self.push(Action::Builtin(builtin, args), call.span);
    }

    /// Whether this is `format/2,3` or the like, with a `~@` in a format that is written out.
    fn formats_a_goal(&self, call: NamedGoal) -> bool {
        let [.., format, _] = call.args else { return false };
        let has_directive = || match self.bindings.walk(format).node {
            Node::Constant(Constant::Atom(text) | Constant::String(text)) => {
                text.as_str().contains("~@")
            }
            _ => self
                .bindings
                .elements(format)
                .any(|(code, _)| matches!(code.node, Node::Constant(Constant::Integer(0x40)))),
        };
        matches!(call.name.as_str(), "format" | "debug") && has_directive()
    }

    /// What a system predicate may do beyond its arguments' bindings and its declared closures.
    fn side_effects(&mut self, call: NamedGoal) {
        match (call.name.as_str(), call.args) {
            // These run a goal when a later one cuts or resumes.
            (
                "call_cleanup" | "setup_call_cleanup" | "setup_call_catcher_cleanup",
                [.., cleanup],
            ) => {
                self.effects().delays |= self.may_bind(cleanup, call.context.scope);
            }
            ("reset", [_, _, _]) => self.effects().delays = true,
            (
                "abolish"
                | "copy_predicate_clauses"
                | "wrap_predicate"
                | "redefine_system_predicate",
                _,
            ) => {
                let message = format!(
                    "{}/{} changes a predicate, which is analysed as written",
                    call.name,
                    call.args.len()
                );
                self.assume(call.span, "changed-predicate", message);
            }
            ("thread_create" | "write_term", [_, .., options]) => {
                let options =
                    self.bindings.elements(options).filter_map(|(option, _)| {
                        match option.parts() {
                            Some(("at_exit" | "portray_goal", [goal])) => Some(goal.clone()),
                            _ => None,
                        }
                    });
                options
                    .collect::<Vec<_>>()
                    .iter()
                    .for_each(|goal| self.call_any_within(goal, call.span));
            }
            _ => {}
        }
    }

    fn may_bind(&self, goal: &Term, scope: Scope) -> bool {
        let (scope, goal) = self.unqualify(goal, scope);
        let builtin =
            goal.callable().and_then(|(name, args)| match self.resolve(scope, name, args.len()) {
                Target::System { module, name, .. } => {
                    system::builtin(module, name.as_str(), args.len(), self.setting.project.dialect)
                }
                _ => None,
            });
        !self.bindings.variables([goal]).is_empty()
            && builtin.is_none_or(|it| it.arguments.iter().any(|it| it.role == Role::Output))
    }

    /// A predicate of which no more is known than its meta-arguments. It may bind anything, and
    /// may call its closures at any later time.
    fn call_undescribed(&mut self, unknown: Unknown, call: NamedGoal, meta: &[MetaArgument]) {
        let is_called = |at: usize| meta.get(at).is_some_and(|meta| meta.extra().is_some());
        let terms = call.args.iter().enumerate().map(|(at, arg)| match is_called(at) {
            true => self.bindings.variable_exprs([arg]),
            false => vec![self.expr(arg)],
        });
        let terms = terms.flatten().collect();
        self.push(Action::Unknown(unknown, terms), call.span);
        for (arg, meta) in call.args.iter().zip(meta) {
            match meta {
                MetaArgument::Data => {}
                MetaArgument::Qualified => self.call_any_within(arg, call.span),
                MetaArgument::Closure(extra) => {
                    self.call_later(arg, usize::from(*extra), call.context)
                }
                MetaArgument::Existential => {
                    self.call_later(&self.without_carets(arg).1, 0, call.context)
                }
                MetaArgument::Grammar => {
                    let phrase = Term::apply(Atom::new("phrase"), [arg.clone()], arg.span);
                    self.call_later(&phrase, 2, call.context);
                }
            }
        }
    }

    /// Any part of a term may be called, with any arguments.
    fn call_any_within(&mut self, term: &Term, span: Span) {
        self.call_any_named(std::slice::from_ref(term), span);
        if !self.bindings.variables([term]).is_empty() {
            self.assume_unknown_goal(span);
            self.effect(Request::AnyCall(self.module), span);
        }
    }
}
