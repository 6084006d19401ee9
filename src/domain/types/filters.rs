//! What is left of a type when a test has failed.

use super::lattice::Lattice;
use super::node::{Alternatives, Atomics, Case, Compounds, Ty};
use crate::domain::Values;
use crate::program::{Class, Filter};
use crate::syntax::Constant;

impl Lattice {
    /// The type without the alternatives that a filter has whole, if any are left.
    pub(super) fn subtract(&mut self, ty: Ty, filter: &Filter) -> Option<Ty> {
        let mut node = match filter {
            Filter::Anything => return None,
            _ if ty == Ty::ANY => return Some(ty),
            _ => self.alternatives(ty).clone(),
        };
        match filter {
            Filter::Class(Class::Nonvar) => return None,
            Filter::Class(Class::Ground) if ty.is_ground() => return None,
            Filter::Class(Class::List) if self.is_list(ty) => return None,
            Filter::Class(Class::Compound) => node.compounds = Compounds::default(),
            Filter::Class(Class::Dict) if node.compounds.are_dicts() => {
                node.compounds = Compounds::default()
            }
            Filter::Class(Class::Dict) => node.remove_cases(Case::is_dict),
            Filter::Class(Class::Callable) => {
                node.remove(Atomics::ATOM);
                node.remove_cases(|case| !case.is_dict());
            }
            Filter::Class(Class::Ground | Class::Atomic) => node.remove(Atomics::ATOMIC),
            Filter::Class(Class::Atom) => node.remove(Atomics::ATOM),
            Filter::Class(Class::Number) => node.remove(Atomics::NUMBER),
            Filter::Class(Class::Integer) => node.remove(Atomics::INTEGER),
            Filter::Class(Class::Float) => node.remove(Atomics::FLOAT),
            Filter::Class(Class::String) => node.remove(Atomics::STRING),
            Filter::Class(Class::List) | Filter::Constant(Constant::Nil) => {
                node.remove(Atomics::NIL)
            }
            Filter::Constant(Constant::Atom(atom)) => node.atoms.retain(|it| it != atom),
            Filter::Constant(Constant::Integer(0)) => node.remove(Atomics::ZERO),
            Filter::Constant(Constant::Integer(integer)) => {
                node.integers.retain(|it| i64::from(*it) != *integer)
            }
            Filter::Compound(name, args) if node.case(*name, args.len()).is_some() => {
                let is_whole = args.iter().enumerate().all(|(at, filter)| {
                    let arg = self.argument(ty, *name, args.len(), at);
                    arg.and_then(|arg| self.subtract(arg, filter)).is_none()
                });
                node.remove_cases(|case| is_whole && case.functor() == (*name, args.len()));
            }
            _ => return Some(ty),
        }
        (node != Alternatives::default()).then(|| self.intern(node))
    }

    fn is_list(&mut self, ty: Ty) -> bool {
        let lists = self.list_of(Ty::ANY);
        self.join(ty, lists) == lists
    }
}

impl Alternatives {
    /// The integers go all together, or zero alone.
    fn remove(&mut self, atomics: Atomics) {
        self.atomics = self.atomics.without(atomics);
        self.atoms.retain(|_| !atomics.has(Atomics::ATOM));
        self.integers.retain(|_| !atomics.has(Atomics::INTEGER));
    }

    fn remove_cases(&mut self, is_removed: impl Fn(&Case) -> bool) {
        if let Compounds::Cases(cases) = &mut self.compounds {
            cases.retain(|case| !is_removed(case));
        }
    }
}
