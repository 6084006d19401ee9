//! Types as the values of single terms, which is how the built-ins' descriptions work on them.

use smallvec::smallvec;

use super::lattice::{ATOMS, Lattice};
use super::node::{Alternatives, Atomics, Case, Compounds, Ty};
use super::text;
use crate::domain::values::DictGoal;
use crate::domain::{Mode, Range, Values};
use crate::program::Filter;
use crate::syntax::{Atom, Constant, dict_keys};
use crate::system::Kind;

impl Values for Lattice {
    type Value = Ty;

    const HAS_DICTS: bool = true;

    fn of_kind(&mut self, kind: &Kind) -> Ty {
        let atom = Atomics::ATOM.with(Atomics::NIL);
        match kind {
            Kind::Any => Ty::ANY,
            Kind::Ground | Kind::Evaluable => Ty::GROUND,
            Kind::Nonvar => self.intern(Alternatives::of(Atomics::ATOMIC, Compounds::Any)),
            Kind::Compound => self.intern(Alternatives::of(Atomics::NONE, Compounds::Any)),
            Kind::Dict => {
                self.intern(Alternatives::of(Atomics::NONE, Compounds::Dicts { is_ground: false }))
            }
            Kind::Callable => {
                self.intern(Alternatives::of(atom.with(Atomics::BLOB), Compounds::Any))
            }
            Kind::Atomic => self.of_atomics(Atomics::ATOMIC),
            Kind::Atom => self.of_atomics(atom),
            Kind::Integer => self.of_atomics(Atomics::INTEGER),
            Kind::Natural => self.of_atomics(Atomics::NATURAL),
            Kind::Float => self.of_atomics(Atomics::FLOAT),
            Kind::Number => self.of_atomics(Atomics::NUMBER),
            Kind::String => self.of_atomics(Atomics::STRING),
            Kind::List(element) => {
                let element = self.of_kind(element);
                self.list_of(element)
            }
            Kind::Exactly(constant) => self.of_constant(*constant),
            Kind::Term(name, args) => {
                let args: Vec<Ty> = args.iter().map(|arg| self.of_kind(arg)).collect();
                self.of_compound(*name, &args)
            }
            Kind::Either(kinds) => {
                let types: Vec<Ty> = kinds.iter().map(|kind| self.of_kind(kind)).collect();
                types.into_iter().reduce(|all, one| self.join(all, one)).unwrap_or(Ty::ANY)
            }
        }
    }

    fn is_exact(&self, kind: &Kind) -> bool {
        let is_flat =
            |kind: &Kind| !matches!(kind, Kind::Term(..) | Kind::Either(_) | Kind::Evaluable);
        let is_shallow = |kind: &Kind| {
            is_flat(kind) && kind.parts().iter().all(|it| is_flat(it) && it.parts().is_empty())
        };
        let is_atom = |kind: &Kind| matches!(kind, Kind::Exactly(Constant::Atom(_)));
        match (kind, kind.parts()) {
            (Kind::Either(_), atoms) => atoms.len() <= ATOMS && atoms.iter().all(is_atom),
            (Kind::Term(name, _), [Kind::Any, Kind::List(element)]) => {
                *name == Atom::cons() && **element == Kind::Any
            }
            (_, parts) => is_flat(kind) && parts.iter().all(is_shallow),
        }
    }

    fn range(&self, ty: Ty) -> Range {
        self.alternatives(ty).range().unwrap_or(Range::ALL)
    }

    fn within(&mut self, integers: Ty, range: Range) -> Option<Ty> {
        let mut node = self.alternatives(integers).clone();
        node.keep_integers(range);
        node.range().map(|_| self.intern(node))
    }

    fn without(&mut self, ty: Ty, filter: &Filter) -> Option<Ty> {
        self.subtract(ty, filter)
    }

    fn arguments(&mut self, ty: Ty, wanted: Option<usize>) -> Option<Ty> {
        let node = self.alternatives(ty).clone();
        // A dict has its keys among its arguments too.
        if !matches!(node.compounds, Compounds::Cases(_)) || node.cases().iter().any(Case::is_dict)
        {
            return Some(if ty.is_ground() { Ty::GROUND } else { Ty::ANY });
        }
        let places =
            node.cases().iter().flat_map(|case| (0..case.arity()).map(move |at| (case, at)));
        let places = places.filter(|(_, at)| wanted.is_none_or(|wanted| wanted == *at));
        let types: Vec<Ty> = places
            .filter_map(|(case, at)| self.argument(ty, case.name, case.arity(), at))
            .collect();
        types.into_iter().reduce(|all, one| self.join(all, one))
    }

    fn of_dicts(&mut self, goal: DictGoal<Ty>) -> Option<Ty> {
        self.on_dicts(goal)
    }

    fn of_constant(&mut self, constant: Constant) -> Ty {
        match constant {
            Constant::Atom(atom) => {
                self.intern(Alternatives { atoms: smallvec![atom], ..Default::default() })
            }
            Constant::Nil => self.of_atomics(Atomics::NIL),
            Constant::Integer(integer) => self.intern(Alternatives::of_integer(integer)),
            Constant::Rational(_) => self.of_atomics(Atomics::RATIONAL),
            _ => self.of_kind(&Kind::of(constant)),
        }
    }

    fn of_compound(&mut self, name: Atom, args: &[Ty]) -> Ty {
        self.compound(name, args)
    }

    fn list_of(&mut self, element: Ty) -> Ty {
        self.list(element)
    }

    fn join(&mut self, left: Ty, right: Ty) -> Ty {
        self.union(left, right)
    }

    fn meet(&mut self, left: Ty, right: Ty) -> Option<Ty> {
        self.intersection(left, right)
    }

    fn argument(&mut self, ty: Ty, name: Atom, arity: usize, at: usize) -> Option<Ty> {
        let node = self.alternatives(ty);
        let case = match node.compounds {
            Compounds::Cases(_) => node.case(name, arity)?,
            Compounds::Dicts { .. } if dict_keys(name).is_none() => return None,
            _ => return Some(if ty.is_ground() { Ty::GROUND } else { Ty::ANY }),
        };
        let arg = case.args[at];
        Some(if case.is_recursive(at) { self.unfold(arg) } else { arg })
    }

    fn element(&mut self, ty: Ty) -> Option<Ty> {
        let first = self.argument(ty, Atom::cons(), 2, 0)?;
        let tail = self.argument(ty, Atom::cons(), 2, 1)?;
        Some(self.argument(tail, Atom::cons(), 2, 0).map_or(first, |later| self.join(first, later)))
    }

    fn mode(&self, ty: Ty) -> Mode {
        match ty {
            Ty::ANY => Mode::Any,
            _ if ty.is_ground() => Mode::Ground,
            _ => Mode::Nonvar,
        }
    }

    fn text(&mut self, ty: Ty) -> Option<String> {
        Some(text::shown(self, ty).text)
    }
}
