//! `assert/1` and kin.

use super::call::NamedGoal;
use super::{Context, Normalizer, Scope};
use crate::load::{PredicateId, Target};
use crate::program::compile::unit::Request;
use crate::program::{Action, Expr, NameUse, Unknown, Usage};
use crate::syntax::{Span, Term};
use crate::system::Determinism;

impl Normalizer<'_> {
    /// Adds the goal if it changes the database, or takes note if it reads clauses.
    pub(super) fn database(&mut self, module: &str, call: NamedGoal) -> bool {
        match (module, call.name.as_str(), call.args) {
            ("system", "assert" | "asserta" | "assertz", [clause, reference @ ..]) => {
                self.assert(clause, call.context, call.span);
                if !reference.is_empty() {
                    let reference = self.exprs(reference);
                    self.push(Action::blur(reference), call.span);
                }
            }
            ("system", "retract", [clause]) => self.retract(clause, call.context, call.span),
            // It binds nothing, and the name in it goes nowhere.
            ("system", "retractall", [head])
                if self.unqualify(head, call.context.scope).1.callable().is_some() => {}
            ("system", "clause" | "rule", [head, body, ..]) => {
                self.read_clauses(head, body, call.context.scope);
                return false;
            }
            _ => return false,
        }
        true
    }

    fn assert(&mut self, clause: &Term, context: Context, span: Span) {
        let (scope, clause) = self.unqualify(clause, context.scope);
        let clause = clause.clone();
        let (head, body) = match clause.parts() {
            Some((":-" | "=>", [head, body])) => (head, Some(body)),
            _ => (&clause, None),
        };
        let (head_scope, head) = self.unqualify(head, scope);
        let head = head.clone();
        let Some((name, args)) = head.callable().filter(|(name, _)| name.as_str() != ",") else {
            let message = "what is asserted here is not known before the run".to_owned();
            self.assume(span, "unknown-clause", message);
            let clause = self.expr(&self.in_own_module(&clause, scope));
            self.effect(Request::AnyAssert(self.module), span);
            return self.call_names(NameUse::AssertedUnknown, [clause].into(), span);
        };
        let body =
            body.filter(|body| !matches!(self.bindings.walk(body).parts(), Some(("true", []))));
        let mut stored = self.exprs(args);
        if let Some(body) = body {
            // First, since the head gives the body its values.
            let asserted = stored.iter().cloned().chain([self.expr(body)]).collect();
            self.push(Action::Names(NameUse::Asserted { name, is_rule: true }, asserted), span);
            self.call_later(body, 0, &[], Context { scope, ..context });
        }
        let target = self.resolve(head_scope, name, args.len());
        let is_static = match target {
            Target::Defined(id) => {
                !self.setting.project.predicates[id].is_dynamic
                    && !self.setting.project.predicates[id].is_open
            }
            Target::System { module, .. } => {
                !matches!(module, "user" | "system") && matches!(head_scope, Scope::Module(_))
            }
            Target::Undefined => false,
        };
        if is_static {
            self.assume(
                span,
                "changed-predicate",
                format!("{name}/{} is not dynamic, and is analysed as written", args.len()),
            );
        }
        let candidates = match target {
            Target::Defined(id) => vec![id],
            _ if head_scope == Scope::Unknown => self.predicates_named(name),
            _ => Vec::new(),
        };
        let candidates: Vec<PredicateId> = candidates
            .into_iter()
            .filter(|id| {
                self.setting.is_private_dynamic(*id)
                    && self.setting.project.predicates[*id].arity == args.len()
            })
            .collect();
        if body.is_none() && candidates.is_empty() {
            let fact = NameUse::Asserted { name, is_rule: false };
            self.push(Action::Names(fact, stored.clone()), span);
        }
        if body.is_some() && !candidates.is_empty() {
            let unknown: Vec<Term> = args.iter().map(|_| self.bindings.fresh(span)).collect();
            stored = self.exprs(&unknown);
            self.push(Action::blur(stored.clone()), span);
        }
        for id in candidates {
            let store = self.unit.request(Request::Store(id));
            self.push(Action::Store(store, stored.clone()), span);
        }
    }

    /// Retracting a fact binds no more than calling its predicate would.
    fn retract(&mut self, clause: &Term, context: Context, span: Span) {
        let (scope, inner) = self.unqualify(clause, context.scope);
        let inner = inner.clone();
        if let Some((name, args)) = inner.callable()
            && let Target::Defined(id) = self.resolve(scope, name, args.len())
            && self.setting.project.predicates[id].is_dynamic
        {
            let procedure = self.unit.request(Request::general(id));
            let args = self.exprs(args);
            return self
                .push(Action::Call { procedure, args, usage: Usage::Keep, is_quiet: true }, span);
        }
        match inner.parts() {
            Some((":-", [head, body])) => self.read_clauses(head, body, scope),
            _ => self.read_clauses(&inner, &inner, scope),
        }
        let terms: Box<[Expr]> = [self.expr(clause)].into();
        self.push(Action::Unknown(Unknown::Effect(Determinism::Nondet), terms), span);
    }

    /// The text of clauses that are read becomes data.
    fn read_clauses(&mut self, head: &Term, body: &Term, scope: Scope) {
        let terms = [&self.in_own_module(head, scope), body].map(|it| self.bindings.peek(it));
        self.push(Action::Names(NameUse::Read, terms.into()), head.span);
    }
}
