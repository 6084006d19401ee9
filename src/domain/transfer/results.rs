//! What a built-in makes of an argument, where that is more than a fixed kind can say.

use std::cmp::Ordering;

use super::effect::Effect;
use crate::domain::values::DictGoal;
use crate::domain::{Domain, Range, Value, Values};
use crate::program::{Expr, Filter, checked_kind};
use crate::syntax::Constant;
use crate::system::{self, Builtin, Kind};

impl<D: Domain> Effect<'_, D> {
    /// `None` if the goal cannot succeed.
    pub(in crate::domain) fn results(&mut self, builtin: &Builtin, args: &[Expr]) -> Option<()> {
        match (builtin.name, args) {
            ("is", [result, expression]) => match self.range_of(expression) {
                Some(range) => self.narrow_to(result, range),
                None => Some(()),
            },
            ("<" | ">" | "=<" | ">=" | "=:=", [left, right]) => {
                self.compared(builtin.name, left, right)
            }
            ("between", [low, _, number]) | ("succ", [low, number]) => {
                let least = self.range_of(low).map_or(i64::MIN, |range| range.low);
                let is_succ = builtin.name == "succ";
                self.narrow_to(number, Range { low: if is_succ { 1 } else { least }, ..Range::ALL })
            }
            ("\\==" | "\\=", [term, Expr::Constant(other)] | [Expr::Constant(other), term])
                if self.is_ordered =>
            {
                let value = self.value_before(term)?;
                let rest = self.domain.values().without(value, &Filter::Constant(*other))?;
                if rest == value { Some(()) } else { self.bind(term, rest) }
            }
            ("arg", [number, term, part]) if self.is_ordered => {
                let at = match number {
                    Expr::Constant(Constant::Integer(number)) => usize::try_from(number - 1).ok(),
                    _ => None,
                };
                let term = self.value_before(term)?;
                let value = self.domain.values().arguments(term, at)?;
                self.bind(part, value)
            }
            _ if D::Values::HAS_DICTS
                && (builtin.name.ends_with("_dict") || builtin.name.starts_with('.')) =>
            {
                self.on_dicts(builtin.name, args)
            }
            _ => checked(builtin, args)
                .is_none_or(|(term, kind)| self.narrow(term, &kind))
                .then_some(()),
        }
    }

    /// The values of an expression, if they are certainly integers.
    fn range_of(&mut self, expression: &Expr) -> Option<Range> {
        if let Expr::Compound(name, args) = expression {
            let ranges: Vec<Option<Range>> = args.iter().map(|arg| self.range_of(arg)).collect();
            let of_integers = || ranges.iter().all(Option::is_some);
            let is_integer = system::yields_integer(name.as_str(), args.len(), of_integers);
            let ranges: Vec<Range> = ranges.iter().map(|it| it.unwrap_or(Range::ALL)).collect();
            return is_integer.then(|| Range::of_function(name.as_str(), &ranges));
        }
        if let Expr::Constant(Constant::Integer(integer)) = expression {
            return Some(Range::only((*integer).clamp(i64::MIN + 1, i64::MAX - 1)));
        }
        let (value, values) = (self.value_before(expression)?, self.domain.values());
        let integer = values.of_kind(&Kind::Integer);
        (values.is_exact(&Kind::Integer) && values.join(value, integer) == integer)
            .then(|| values.range(value))
    }

    /// A term is an integer within a range.
    fn narrow_to(&mut self, term: &Expr, range: Range) -> Option<()> {
        let integer = self.domain.values().of_kind(&Kind::Integer);
        let value = self.domain.values().within(integer, range)?;
        self.bind(term, value)
    }

    /// `N > 0` leaves of an integer `N` only the positive ones.
    fn compared(&mut self, name: &str, left: &Expr, right: &Expr) -> Option<()> {
        let holds = |order| match order {
            Ordering::Less => name.contains('<'),
            Ordering::Equal => name.contains('='),
            Ordering::Greater => name.contains('>'),
        };
        let (Some(lefts), Some(rights)) = (self.range_of(left), self.range_of(right)) else {
            return Some(());
        };
        let sides =
            [(left, rights.compared(holds)), (right, lefts.compared(|it| holds(it.reverse())))];
        for (term, range) in sides.into_iter().filter(|(term, _)| term.as_var().is_some()) {
            let value = self.value_before(term)?;
            let value = self.domain.values().within(value, range)?;
            self.bind(term, value)?;
        }
        Some(())
    }

    fn on_dicts(&mut self, name: &str, args: &[Expr]) -> Option<()> {
        // The arguments of a function, as in `Dict.put(Key, Value)`, take its place.
        let terms = args.iter().enumerate().flat_map(|(at, arg)| match arg {
            Expr::Compound(_, inner) if at == 1 && name.starts_with('.') => &inner[..],
            _ => std::slice::from_ref(arg),
        });
        let values: Vec<Value<D>> =
            terms.map(|term| self.value_before(term)).collect::<Option<_>>()?;
        let (goal, default) = match (name, &values[..]) {
            ("is_dict", &[dict, ..]) => {
                let dicts = self.domain.values().of_dicts(DictGoal::Test(dict))?;
                return self.bind(&args[0], dicts);
            }
            ("get_dict", &[key, dict, _]) => {
                (DictGoal::Get { dict, key, takes_lists: false }, None)
            }
            (".key" | ".get", &[dict, key, _]) => {
                (DictGoal::Get { dict, key, takes_lists: true }, None)
            }
            (".default", &[dict, key, default, _]) => {
                (DictGoal::Get { dict, key, takes_lists: true }, Some(default))
            }
            ("put_dict", &[key, dict, value, _]) | (".put", &[dict, key, value, _]) => {
                (DictGoal::Put { dict, key, value }, None)
            }
            ("put_dict", &[new, dict, _]) | (".put", &[dict, new, _]) => {
                (DictGoal::Merge { dict, new }, None)
            }
            _ => return Some(()),
        };
        let values = self.domain.values();
        let result =
            values.of_dicts(goal).into_iter().chain(default).reduce(|a, b| values.join(a, b));
        self.bind(args.last()?, result?)
    }

    fn bind(&mut self, term: &Expr, value: Value<D>) -> Option<()> {
        self.domain.narrow(&mut self.state, term, value).then_some(())
    }
}

/// The term that a `must_be/2` or an `is_of_type/2` tests, and what it is once accepted.
pub fn checked<'t>(builtin: &Builtin, args: &'t [Expr]) -> Option<(&'t Expr, Kind)> {
    let ("must_be" | "is_of_type", [ty, term]) = (builtin.name, args) else { return None };
    Some((term, checked_kind(ty)?))
}
