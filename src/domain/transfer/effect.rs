//! What built-ins and copying do to a state, in terms of a domain's few operations.

use crate::domain::values::Row;
use crate::domain::{Domain, Mode, Value, Values};
use crate::program::{Action, Expr, Goal, Var};
use crate::syntax::Constant;
use crate::system::{Builtin, Condition, Flow, Kind, Role};

/// A state that is being worked on.
pub struct Effect<'a, D: Domain> {
    pub domain: &'a mut D,
    pub state: D::State,
    /// The pattern that the state was opened from, and its width.
    before: (&'a D::Pattern, usize),
    /// Whether goals run in the order in which they are analysed, so that what is known of a term
    /// now is known of a copy that is made now.
    pub is_ordered: bool,
}

impl<'a, D: Domain> Effect<'a, D> {
    /// Has a variable more than the goal for each of its flows.
    pub fn new(domain: &'a mut D, pattern: &'a D::Pattern, goal: &Goal, is_ordered: bool) -> Self {
        let flows =
            if let Action::Builtin(builtin, _) = goal.action { builtin.flows.len() } else { 0 };
        let width = goal.frame.width();
        let state = domain.open(pattern, width + flows);
        Effect { domain, state, before: (pattern, width), is_ordered }
    }

    pub fn unify(&mut self, left: &Expr, right: &Expr) -> bool {
        left.equate(right, &mut |left, right| self.domain.unify(&mut self.state, left, right))
    }

    pub fn builtin(&mut self, builtin: &Builtin, args: &[Expr]) -> bool {
        let described = || builtin.arguments.iter().zip(args);
        let mut needed = described().filter(|(argument, _)| argument.role != Role::Output);
        if builtin.never_succeeds
            || needed.any(|(argument, arg)| self.is_unbound(arg, &argument.kind))
        {
            return false;
        }
        let modes = builtin.modes.iter().filter(|mode| !mode.results.is_empty());
        let modes: Vec<_> = modes.filter(|mode| self.applies(&mode.conditions, args)).collect();
        // Binding to a ground kind, and binding along a flow, are accounted for where they happen.
        let bound = described().enumerate().filter(|(at, (argument, _))| {
            builtin.delays
                || argument.role == Role::Output
                    && !argument.kind.is_ground()
                    && !builtin.flows.iter().any(|flow| flow.binds(*at))
        });
        let bound: Vec<Expr> = bound.map(|(_, (_, arg))| arg.clone()).collect();
        self.domain.blur(&mut self.state, &bound);
        let results = || modes.iter().flat_map(|mode| mode.results.iter().zip(args));
        let succeeds = builtin
            .flows
            .iter()
            .zip(self.before.1..)
            .all(|(flow, rest)| self.flow(*flow, args, rest))
            && described().all(|(argument, arg)| self.narrow(arg, &argument.kind))
            && results().all(
                |(result, arg)| !matches!(result, Condition::Is(kind) if !self.narrow(arg, kind)),
            )
            && self.results(builtin, args).is_some();
        let still_free = results().filter(|(result, _)| **result == Condition::Free);
        still_free
            .filter_map(|(_, arg)| arg.as_var())
            .for_each(|var| self.domain.assume_free(&mut self.state, var));
        succeeds
    }

    pub(in crate::domain) fn narrow(&mut self, term: &Expr, kind: &Kind) -> bool {
        *kind == Kind::Any || {
            let value = self.domain.values().of_kind(kind);
            self.domain.narrow(&mut self.state, term, value)
        }
    }

    /// Whether every call that is described meets some conditions.
    fn applies(&mut self, conditions: &[Condition], args: &[Expr]) -> bool {
        conditions.iter().zip(args).enumerate().all(|(at, (condition, arg))| match condition {
            Condition::Is(Kind::Any) => true,
            Condition::Is(kind) => self.was_of_kind(arg, kind),
            Condition::Free => self.is_lone_variable(args, at),
        })
    }

    /// Whether one of some terms is a free variable that is in none of the others.
    fn is_lone_variable(&self, terms: &[Expr], at: usize) -> bool {
        terms[at].as_var().is_some_and(|var| self.domain.is_free(&self.state, var))
            && self.is_apart(terms, at)
    }

    fn is_apart(&self, terms: &[Expr], at: usize) -> bool {
        let mut others = terms.iter().enumerate().filter(|(other, _)| *other != at);
        others.all(|(_, other)| self.domain.are_apart(&self.state, &terms[at], other))
    }

    /// Whether a term was certainly of a kind at the call. A domain that has no value for just that
    /// kind cannot tell.
    pub(in crate::domain) fn was_of_kind(&mut self, term: &Expr, kind: &Kind) -> bool {
        self.is_ordered
            && self.domain.values().is_exact(kind)
            && self.value_before(term).is_some_and(|value| {
                let wanted = self.domain.values().of_kind(kind);
                self.domain.values().join(value, wanted) == wanted
            })
    }

    /// Whether a term certainly has a variable where `kind` allows none.
    fn is_unbound(&self, term: &Expr, kind: &Kind) -> bool {
        let is_free = |var| self.domain.is_free(&self.state, var);
        let mut found = term.as_var().is_some_and(is_free) && *kind != Kind::Any;
        if kind.is_ground() {
            term.each_var(&mut |var| found |= is_free(var));
        }
        found
    }

    /// `rest` is a variable that is not in use.
    fn flow(&mut self, flow: Flow, args: &[Expr], rest: usize) -> bool {
        let made_of = |term: &Expr| Expr::opaque(Kind::Any, term.variables());
        match flow {
            Flow::Same(left, right) => self.unify(&made_of(&args[left]), &made_of(&args[right])),
            Flow::Part { part, wholes } | Flow::Within { part, wholes } => {
                let mut variables = args[part].variables();
                variables.push(Var::new(rest));
                let wholes = wholes.iter().flat_map(|at| args[at].variables()).collect();
                self.unify(&Expr::opaque(Kind::Any, wholes), &Expr::opaque(Kind::Any, variables))
            }
            Flow::Elements { from, to } => {
                let Some(list) = self.value_before(&args[from]) else { return false };
                let values = self.domain.values();
                let list = match values.element(list) {
                    Some(element) => values.list_of(element),
                    None => values.of_constant(Constant::Nil),
                };
                self.domain.narrow(&mut self.state, &args[to], list)
            }
            Flow::Copy { from, to } => self.copy(&args[from..=from], &args[to..=to]),
        }
    }

    /// `var/1`.
    pub fn is_var(&mut self, term: &Expr, may_be_delayed: bool) -> bool {
        let Some(value) = self.value_before(term) else { return false };
        if let Some(var) = term.as_var().filter(|_| !may_be_delayed) {
            self.domain.assume_free(&mut self.state, var);
        }
        !self.is_ordered || term.depth() == 0 && self.domain.values().mode(value) == Mode::Any
    }

    /// Unifies `to` with copies of `from`.
    pub fn copy(&mut self, from: &[Expr], to: &[Expr]) -> bool {
        self.values_before(from).is_some_and(|values| self.bind_to_copies(to, &values))
    }

    /// The same, as a goal of its own. A ground term is its own copy, and that of a term which
    /// shares with no other is apart from theirs. If it is a free variable, it binds nothing.
    pub fn copy_together(&mut self, from: &[Expr], to: &[Expr]) -> bool {
        let Some(values) = self.values_before(from) else { return false };
        let (mut ground, mut groups) = (Vec::new(), vec![Vec::new()]);
        for at in 0..from.len() {
            match self.domain.values().mode(values[at]) {
                _ if !self.is_ordered => {}
                Mode::Ground => ground.push(at),
                _ if self.is_lone_variable(from, at) => {}
                _ if self.is_apart(from, at) => groups.push(vec![at]),
                _ => groups[0].push(at),
            }
        }
        ground.into_iter().all(|at| self.unify(&from[at], &to[at]))
            && groups.into_iter().all(|group| {
                let (terms, values): (Vec<_>, Vec<_>) =
                    group.into_iter().map(|at| (to[at].clone(), values[at])).unzip();
                self.bind_to_copies(&terms, &values)
            })
    }

    /// Unifies terms with new terms of the given values, which may share with each other.
    pub fn bind_to_copies(&mut self, terms: &[Expr], values: &[Value<D>]) -> bool {
        if !self.is_ordered {
            return true;
        }
        let open = terms
            .iter()
            .zip(values)
            .filter(|(_, value)| self.domain.values().mode(**value) != Mode::Ground);
        let open: Vec<Expr> = open.map(|(term, _)| term.clone()).collect();
        self.domain.blur(&mut self.state, &open);
        terms
            .iter()
            .zip(values)
            .all(|(term, value)| self.domain.narrow(&mut self.state, term, *value))
    }

    fn values_before(&mut self, terms: &[Expr]) -> Option<Row<Value<D>>> {
        terms.iter().map(|term| self.value_before(term)).collect()
    }

    /// What was known of a term when the goal was called.
    pub(in crate::domain) fn value_before(&mut self, term: &Expr) -> Option<Value<D>> {
        self.domain.value_of(self.before.0, self.before.1, term)
    }
}
