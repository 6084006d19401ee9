//! Descriptions of single terms, and the domain that gives each variable one of them.

use std::hash::Hash;

use smallvec::SmallVec;

use super::{Description, Domain, Mode, Range, tuple};
use crate::program::{Expr, Filter};
use crate::syntax::{Atom, Constant};
use crate::system::Kind;

/// A lattice of non-empty sets of terms, each closed under substitution.
pub trait Values {
    type Value: Copy + Eq + Hash + Send + Sync;

    /// Whether it matters which constants and functors a term has. If not, it must not matter to
    /// the domain either.
    const HAS_FUNCTORS: bool = true;

    /// Whether it tells the keys of dicts apart.
    const HAS_DICTS: bool = false;

    fn of_kind(&mut self, kind: &Kind) -> Self::Value;
    /// Whether the value of a kind has no terms but those of the kind.
    fn is_exact(&self, kind: &Kind) -> bool;
    fn of_constant(&mut self, constant: Constant) -> Self::Value;
    fn of_compound(&mut self, name: Atom, args: &[Self::Value]) -> Self::Value;
    /// The proper lists of such elements.
    fn list_of(&mut self, element: Self::Value) -> Self::Value;

    fn join(&mut self, left: Self::Value, right: Self::Value) -> Self::Value;
    fn meet(&mut self, left: Self::Value, right: Self::Value) -> Option<Self::Value>;

    /// An argument of the terms in `value` that have this functor, if there are any.
    fn argument(
        &mut self,
        value: Self::Value,
        name: Atom,
        arity: usize,
        at: usize,
    ) -> Option<Self::Value>;
    /// The elements of the lists in `value`, if they have any.
    fn element(&mut self, value: Self::Value) -> Option<Self::Value>;

    fn mode(&self, value: Self::Value) -> Mode;
    /// The value as a type, unless its mode says all.
    fn text(&mut self, value: Self::Value) -> Option<String>;

    /// A range that holds the integers of a value.
    fn range(&self, _value: Self::Value) -> Range {
        Range::ALL
    }

    /// The value of some integers, without as many of those outside a range as it can tell.
    fn within(&mut self, integers: Self::Value, _range: Range) -> Option<Self::Value> {
        Some(integers)
    }

    /// The value without as many of the terms of a filter as it can tell, if any are left.
    fn without(&mut self, value: Self::Value, _filter: &Filter) -> Option<Self::Value> {
        Some(value)
    }

    /// One argument of the compounds of a value, or any, if they have some.
    fn arguments(&mut self, _value: Self::Value, _at: Option<usize>) -> Option<Self::Value> {
        Some(self.of_kind(&Kind::Any))
    }

    /// What a goal on dicts gives, or `None` if it gives nothing.
    fn of_dicts(&mut self, _goal: DictGoal<Self::Value>) -> Option<Self::Value> {
        Some(self.of_kind(&Kind::Any))
    }

    /// The value of a term, given those of its variables.
    fn evaluate(&mut self, variables: &[Self::Value], term: &Expr) -> Self::Value {
        match term {
            Expr::Var(var) => variables[var.index()],
            Expr::Constant(constant) => self.of_constant(*constant),
            Expr::Compound(name, args) => {
                let args: Row<Self::Value> =
                    args.iter().map(|arg| self.evaluate(variables, arg)).collect();
                self.of_compound(*name, &args)
            }
            Expr::Opaque(opaque) => {
                if let Some(dict) = opaque.dict().filter(|_| Self::HAS_DICTS) {
                    return self.evaluate(variables, dict);
                }
                let value = self.of_kind(&opaque.kind);
                if opaque
                    .variables
                    .iter()
                    .any(|var| self.mode(variables[var.index()]) != Mode::Ground)
                {
                    return value;
                }
                let ground = self.of_kind(&Kind::Ground);
                self.meet(value, ground).unwrap_or(ground)
            }
        }
    }

    /// Narrows the variables of a term that is known to be within `value`: Debray's inheritance.
    fn inherit(&mut self, variables: &mut [Self::Value], term: &Expr, value: Self::Value) -> bool {
        if let Expr::Opaque(opaque) = term
            && let Some(dict) = opaque.dict().filter(|_| Self::HAS_DICTS)
        {
            return self.inherit(variables, dict, value);
        }
        if let Expr::Compound(name, args) = term {
            return args.iter().enumerate().all(|(at, arg)| {
                let part = self.argument(value, *name, args.len(), at);
                part.is_some_and(|part| self.inherit(variables, arg, part))
            }) && (!args.is_empty() || self.narrowed(variables, term, value).is_some());
        }
        let Some(narrowed) = self.narrowed(variables, term, value) else { return false };
        match term {
            Expr::Var(var) => variables[var.index()] = narrowed,
            Expr::Opaque(opaque) if self.mode(narrowed) == Mode::Ground => {
                let ground = self.of_kind(&Kind::Ground);
                return opaque
                    .variables
                    .iter()
                    .all(|var| self.inherit(variables, &Expr::Var(*var), ground));
            }
            _ => {}
        }
        true
    }

    /// The value of a term that is known to be within `value`.
    fn narrowed(
        &mut self,
        variables: &[Self::Value],
        term: &Expr,
        value: Self::Value,
    ) -> Option<Self::Value> {
        let own = self.evaluate(variables, term);
        self.meet(own, value)
    }
}

/// A goal on dicts, with the values of its arguments. Where it `takes_lists`, a list of pairs can
/// stand for a dict.
#[derive(Clone, Copy)]
pub enum DictGoal<V> {
    /// The dicts among some terms.
    Test(V),
    /// The value of a key.
    Get { dict: V, key: V, takes_lists: bool },
    /// The dict with one key more, or another value for it.
    Put { dict: V, key: V, value: V },
    /// The dict with the keys and values of another.
    Merge { dict: V, new: V },
}

/// A value for each variable or argument.
pub type Row<T> = SmallVec<[T; 8]>;

/// The domain that relates no variables.
#[derive(Clone, Default)]
pub struct Independent<V>(pub V);

impl<V: Values + Clone + Send + 'static> Domain for Independent<V> {
    type Pattern = Row<V::Value>;
    type State = Row<V::Value>;
    type Values = V;

    const IS_CLOSED_UNDER_SUBSTITUTION: bool = true;

    fn values(&mut self) -> &mut V {
        &mut self.0
    }

    fn open(&mut self, pattern: &Self::Pattern, width: usize) -> Self::State {
        let mut state = SmallVec::from_elem(self.0.of_kind(&Kind::Any), width);
        state[..pattern.len()].copy_from_slice(pattern);
        state
    }

    fn close(&mut self, state: Self::State, terms: &[Expr]) -> Option<Self::Pattern> {
        Some(terms.iter().map(|term| self.0.evaluate(&state, term)).collect())
    }

    fn join(&mut self, left: &Self::Pattern, right: &Self::Pattern) -> Self::Pattern {
        left.iter().zip(right).map(|(left, right)| self.0.join(*left, *right)).collect()
    }

    fn unify(&mut self, state: &mut Self::State, left: &Expr, right: &Expr) -> bool {
        let value = self.0.evaluate(state, left);
        if !self.0.inherit(state, right, value) {
            return false;
        }
        let value = self.0.evaluate(state, right);
        self.0.inherit(state, left, value)
    }

    fn combine(&mut self, state: &mut Self::State, args: &[Expr], answer: &Self::Pattern) -> bool {
        args.iter().zip(answer).all(|(arg, value)| self.0.inherit(state, arg, *value))
    }

    fn narrow(&mut self, state: &mut Self::State, term: &Expr, value: V::Value) -> bool {
        self.0.inherit(state, term, value)
    }

    fn value(&mut self, pattern: &Self::Pattern, index: usize) -> V::Value {
        pattern[index]
    }

    fn describe(&mut self, pattern: &Self::Pattern, _names: &[String]) -> Description {
        let args: Vec<Mode> = pattern.iter().map(|value| self.0.mode(*value)).collect();
        let any = self.0.of_kind(&Kind::Any);
        let types: Option<Vec<String>> = self
            .0
            .text(any)
            .and_then(|_| pattern.iter().map(|value| self.0.text(*value)).collect());
        let text = match &types {
            Some(types) => tuple(types),
            None => tuple(&args.iter().map(|mode| mode.as_str()).collect::<Vec<_>>()),
        };
        Description { text, args, types, ..Description::default() }
    }
}
