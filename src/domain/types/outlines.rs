//! What is left of a type where less of it is wanted.

use super::lattice::Lattice;
use super::node::{Alternatives, Atomics, Ty};
use crate::domain::{Mode, Outline, Values};
use crate::syntax::Atom;
use crate::system::Kind;

impl Lattice {
    /// The atomic terms of a type but for the atoms that it lists, if there are any.
    pub fn unnamed(&mut self, ty: Ty) -> Option<Ty> {
        let Alternatives { atomics, integers, .. } = self.alternatives(ty).clone();
        let node = Alternatives { atomics, integers, ..Alternatives::default() };
        (node != Alternatives::default()).then(|| self.intern(node))
    }

    pub(super) fn outline(&mut self, ty: Ty, outline: Outline) -> Ty {
        match (outline, self.mode(ty)) {
            (Outline::Classes, _) => self.classes_and_elements(ty),
            (Outline::Modes, Mode::Ground) => Ty::GROUND,
            (Outline::Modes, Mode::Nonvar) => self.of_kind(&Kind::Nonvar),
            (Outline::Modes, _) => Ty::ANY,
        }
    }

    /// No more of a type than its classes of terms, and for proper lists those of their elements.
    fn classes_and_elements(&mut self, ty: Ty) -> Ty {
        let classes = self.classes(ty);
        let [cell] = self.alternatives(ty).cases() else { return classes };
        let tail = cell.args.last().copied().filter(|_| cell.functor() == (Atom::cons(), 2));
        let any_list = self.list_of(Ty::ANY);
        let is_proper = tail.is_some_and(|it| self.is_spine_within(it, any_list));
        let Some(element) = self.element(ty).filter(|_| is_proper) else { return classes };
        let element = self.classes(element);
        let list = self.list_of(element);
        let cells = self.of_compound(Atom::cons(), &[element, list]);
        let atomics = self.alternatives(classes).atomics;
        self.intern(Alternatives::of(atomics, self.alternatives(cells).compounds.clone()))
    }

    fn classes(&mut self, ty: Ty) -> Ty {
        let shallow = self.cut(ty, 0);
        let shallow = self.without_ranges(shallow);
        let node = self.alternatives(shallow);
        let atoms = if node.atoms.is_empty() { Atomics::NONE } else { Atomics::ATOM };
        self.intern(Alternatives::of(node.atomics.with(atoms), node.compounds.clone()))
    }
}
