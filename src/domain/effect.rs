//! What built-ins and copying do to a state, in terms of a domain's few operations.

use super::values::Row;
use super::{Domain, Mode, Value, Values};
use crate::program::Expr;
use crate::syntax::{Atom, Constant};
use crate::system::{self, Builtin, Flow, Kind, Role};

/// A state that is being worked on.
pub struct Effect<'a, D: Domain> {
    pub domain: &'a mut D,
    pub state: D::State,
    /// The pattern that the state was opened from, and its width.
    before: (&'a D::Pattern, usize),
    /// Whether goals run in the order in which they are analysed, so that what is known of a term
    /// now is known of a copy that is made now.
    is_ordered: bool,
}

impl<'a, D: Domain> Effect<'a, D> {
    /// Has one variable more than `width`, for its own use.
    pub fn new(domain: &'a mut D, pattern: &'a D::Pattern, width: usize, is_ordered: bool) -> Self {
        let state = domain.open(pattern, 0, width + 1);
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
        // Binding to a ground kind, and binding along a flow, are accounted for where they happen.
        let bound = described().enumerate().filter(|(at, (argument, _))| {
            builtin.delays
                || argument.role == Role::Output
                    && !argument.kind.is_ground()
                    && !builtin.flows.iter().any(|flow| flow.binds(*at))
        });
        let bound: Vec<Expr> = bound.map(|(_, (_, arg))| arg.clone()).collect();
        self.domain.blur(&mut self.state, &bound);
        builtin.flows.iter().all(|flow| self.flow(*flow, args))
            && described().all(|(argument, arg)| {
                let value = self.domain.values().of_kind(&argument.kind);
                argument.kind == Kind::Any || self.domain.narrow(&mut self.state, arg, value)
            })
            && self
                .result(builtin, args)
                .is_none_or(|(term, value)| self.domain.narrow(&mut self.state, term, value))
    }

    /// What an argument comes to be, where that is more than a fixed kind can say.
    fn result<'t>(&mut self, builtin: &Builtin, args: &'t [Expr]) -> Option<(&'t Expr, Value<D>)> {
        let values = self.domain.values();
        match (builtin.name, args) {
            ("compare", [order, _, _]) => {
                let atom = |name| values.of_constant(Constant::Atom(Atom::new(name)));
                let [less, equal, greater] = ["<", "=", ">"].map(atom);
                let unequal = values.join(less, greater);
                Some((order, values.join(unequal, equal)))
            }
            ("is", [result, expression]) => {
                let integer = values.of_kind(&Kind::Integer);
                let has_integers = integer != values.of_kind(&Kind::Number);
                (has_integers && self.is_integer(expression, integer)).then_some((result, integer))
            }
            _ => checked(builtin, args).map(|(term, kind)| (term, values.of_kind(&kind))),
        }
    }

    fn is_integer(&mut self, expression: &Expr, integer: Value<D>) -> bool {
        if let Expr::Compound(name, args) = expression {
            let of_integers = || args.iter().all(|arg| self.is_integer(arg, integer));
            return system::yields_integer(name.as_str(), args.len(), of_integers);
        }
        let value = self.value_before(expression);
        value.is_some_and(|value| self.domain.values().join(value, integer) == integer)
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

    fn flow(&mut self, flow: Flow, args: &[Expr]) -> bool {
        let made_of = |term: &Expr| Expr::opaque(Kind::Any, term.variables());
        match flow {
            Flow::Same(left, right) => self.unify(&made_of(&args[left]), &made_of(&args[right])),
            Flow::Part { part, whole } => {
                let mut variables = args[part].variables();
                variables.extend(Expr::var(self.before.1).as_var());
                self.unify(&made_of(&args[whole]), &Expr::opaque(Kind::Any, variables))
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
        let values: Option<Row<Value<D>>> =
            from.iter().map(|term| self.value_before(term)).collect();
        values.is_some_and(|values| self.bind_to_copies(to, &values))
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

    /// What was known of a term when the goal was called.
    fn value_before(&mut self, term: &Expr) -> Option<Value<D>> {
        let state = self.domain.open(self.before.0, 0, self.before.1);
        let pattern = self.domain.close(state, std::slice::from_ref(term))?;
        Some(self.domain.value(&pattern, 0))
    }
}

/// The term that a `must_be/2` tests, and what it is once accepted.
pub fn checked<'t>(builtin: &Builtin, args: &'t [Expr]) -> Option<(&'t Expr, Kind)> {
    let ("must_be", [ty, term]) = (builtin.name, args) else { return None };
    Some((term, checked_kind(ty)?))
}

fn checked_kind(ty: &Expr) -> Option<Kind> {
    let (Expr::Constant(Constant::Atom(name)) | Expr::Compound(name, _)) = ty else { return None };
    Some(match (name.as_str(), ty) {
        ("list", Expr::Compound(_, element)) if element.len() == 1 => {
            Kind::List(Box::new(checked_kind(&element[0]).unwrap_or(Kind::Any)))
        }
        (_, Expr::Compound(..)) => return None,
        ("list", _) => Kind::List(Box::new(Kind::Any)),
        ("integer" | "nonneg" | "positive_integer" | "negative_integer", _) => Kind::Integer,
        ("number", _) => Kind::Number,
        ("atom" | "boolean", _) => Kind::Atom,
        ("atomic", _) => Kind::Atomic,
        ("compound", _) => Kind::Compound,
        ("callable", _) => Kind::Callable,
        ("ground", _) => Kind::Ground,
        ("nonvar", _) => Kind::Nonvar,
        _ => return None,
    })
}
