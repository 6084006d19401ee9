//! The lambdas of `library(yall)`.

use super::bindings::renamed;
use super::call::NamedGoal;
use super::{Normalizer, Scope};
use crate::program::{Action, NameUse};
use crate::syntax::{Atom, Constant, Node, Span, Term, VarId};

/// How many lambdas may be open within each other. One that is applied to itself has no end.
const LAMBDA_NESTING: usize = 6;
/// A larger lambda is not followed.
const LAMBDA_SIZE: usize = 2_000;

impl Normalizer<'_> {
    /// `Free/Parameters>>Body` or `Free/Body`, called with `actual` arguments.
    pub(super) fn lambda(&mut self, header: &Term, body: &Term, actual: &[Term], call: NamedGoal) {
        let NamedGoal { span, context, .. } = call;
        let nil = Term::constant(Constant::Nil, span);
        let header = self.unqualify(header, Scope::Unknown).1.clone();
        let (free, parameters) = match header.parts() {
            _ if call.name.as_str() == "/" => (&header, &nil),
            Some(("/", [free, parameters])) => (free, parameters),
            _ => (&nil, &header),
        };
        let whole = Term::apply(call.name, [parameters.clone(), body.clone()], span);
        let shared = self.bindings.variables([free]);
        let copy = (self.open_lambdas < LAMBDA_NESTING)
            .then(|| self.copy_lambda(&whole, &shared, span))
            .flatten();
        let Some((_, [parameters, body])) = copy.as_ref().and_then(Term::callable) else {
            return self.unknown_goal(&whole, actual, context.scope);
        };
        let (parameters, end) = parameters.elements();
        if !matches!(end.node, Node::Constant(Constant::Nil)) {
            return self.unknown_goal(&whole, actual, context.scope);
        }
        for (parameter, arg) in parameters.iter().zip(actual) {
            self.unification(parameter, arg, span);
        }
        self.open_lambdas += 1;
        self.call_closure(body, actual.get(parameters.len()..).unwrap_or(&[]), context);
        self.open_lambdas -= 1;
    }

    /// Where `library(yall)` compiles a lambda, the variables that it has in common with its clause
    /// are new ones instead of copies. So they are replaced by variables that may be anything.
    pub(super) fn detach_lambdas(&mut self, term: &Term, clause: [&Term; 2]) -> Term {
        let Some((name, args)) = term.callable().filter(|(name, _)| *name != Atom::cons()) else {
            return term.clone();
        };
        let free = lambda_header(term).map(|free| self.bindings.variables(free));
        let Some(free) = free.filter(|_| term.subterms().nth(LAMBDA_SIZE).is_none()) else {
            let args: Vec<Term> = args.iter().map(|arg| self.detach_lambdas(arg, clause)).collect();
            return if args.is_empty() { term.clone() } else { Term::apply(name, args, term.span) };
        };
        let count = |terms: &[&Term], var| {
            terms
                .iter()
                .flat_map(|term| term.subterms())
                .filter(|it| it.as_var() == Some(var))
                .count()
        };
        let mut captured: Vec<VarId> =
            args[..2].iter().flat_map(Term::subterms).filter_map(Term::as_var).collect();
        captured.sort_unstable();
        captured.dedup();
        captured.retain(|var| {
            !free.contains(var) && count(&clause, *var) > count(&[&args[0], &args[1]], *var)
        });
        let unknown: Vec<Term> = captured.iter().map(|_| self.bindings.fresh(term.span)).collect();
        if !unknown.is_empty() {
            let blur = Action::blur(self.exprs(&unknown));
            self.push(blur, term.span);
        }
        for (new, var) in unknown.iter().zip(&captured) {
            let old = Term::var(*var, term.span);
            let terms = [self.expr(new), self.bindings.peek(&old)];
            self.push(Action::Names(NameUse::Same, terms.into()), term.span);
        }
        let mut new = |var, span| {
            captured
                .binary_search(&var)
                .map_or(Term::var(var, span), |at| Term { span, ..unknown[at].clone() })
        };
        let own = args[..2].iter().map(|arg| renamed(arg, &mut new));
        Term::apply(name, own.chain(args[2..].iter().cloned()), term.span)
    }

    /// A lambda with new variables for all but the `shared` ones.
    fn copy_lambda(&mut self, lambda: &Term, shared: &[VarId], span: Span) -> Option<Term> {
        let resolved = self.bindings.resolved(lambda, &mut LAMBDA_SIZE.clone())?;
        let mut copied = self.bindings.variables([lambda]);
        copied.retain(|var| !shared.contains(var));
        let copies: Vec<Term> = copied.iter().map(|_| self.bindings.fresh(span)).collect();

        let valued = copied.iter().zip(&copies).filter(|(var, _)| self.bindings.is_seen(**var));
        let (from, to): (Vec<Term>, Vec<Term>) =
            valued.map(|(var, copy)| (Term::var(*var, span), copy.clone())).unzip();
        if !from.is_empty() {
            if !self.setting.compiles_lambdas(self.module) {
                let message = "this lambda is taken to be copied with the values of its variables, \
                               which holds unless library(yall) is loaded first";
                self.assume(span, "lambda", message.to_owned());
            }
            self.copy(&from, &to, span);
            // What a copied term has in common with a shared one is not renamed.
            if !shared.is_empty() {
                let both: Vec<Term> =
                    shared.iter().map(|var| Term::var(*var, span)).chain(to).collect();
                let alias = Action::blur(self.exprs(&both));
                self.push(alias, span);
            }
        }
        Some(renamed(&resolved, &mut |var, span| match copied.binary_search(&var) {
            Ok(at) => Term { span, ..copies[at].clone() },
            Err(_) => Term::var(var, span),
        }))
    }
}

/// For a lambda, the term before its slash if it has one.
pub(super) fn lambda_header(term: &Term) -> Option<Option<&Term>> {
    let is_nil = |term: &Term| matches!(term.node, Node::Constant(Constant::Nil));
    match term.parts()? {
        (">>", [header, _, ..]) => match header.parts() {
            Some(("/", [free, _])) => Some(Some(free)),
            _ => is_nil(header.elements().1).then_some(None),
        },
        ("/", [free, _, ..]) if matches!(free.parts(), Some(("{}", _))) => Some(Some(free)),
        _ => None,
    }
}
