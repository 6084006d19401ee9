//! Difference lists: which variables are some list cells in front of another.
//!
//! A type cannot say that `S0` is `[a,b|S]`. This can, so `S0` is known to be a list of atoms as
//! soon as `S` is one. Two variables that are the same term have no cells between them.

use smallvec::{SmallVec, smallvec};

use super::lattice::Lattice;
use super::node::Ty;
use crate::domain::Values;
use crate::program::Expr;

/// Only so many variables of a state, the first, can be the end of a segment.
const WIDTH: usize = 64;

/// `front` is any number of cells, and then `back`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    pub front: u8,
    pub back: u8,
    /// `None` if there are no cells.
    pub element: Option<Ty>,
}

/// Sorted by their ends. In a pattern they are transitively closed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Segments(Vec<Segment>);

/// Segments that are being worked on, with the types of their variables.
pub struct Linking<'a> {
    pub segments: &'a mut Segments,
    pub types: &'a mut [Ty],
    pub lattice: &'a mut Lattice,
}

impl Segments {
    pub fn iter(&self) -> impl Iterator<Item = Segment> {
        self.0.iter().copied()
    }

    pub fn join(&self, other: &Segments, lattice: &mut Lattice) -> Segments {
        let common = self.iter().filter_map(|own| {
            let other = other.0[other.find(own.front, own.back).ok()?];
            Some(Segment { element: either(lattice, own.element, other.element), ..own })
        });
        Segments(common.collect())
    }

    fn starting_at(&self, front: usize) -> &[Segment] {
        let later = &self.0[self.0.partition_point(|it| usize::from(it.front) < front)..];
        &later[..later.partition_point(|it| usize::from(it.front) == front)]
    }

    fn find(&self, front: u8, back: u8) -> Result<usize, usize> {
        self.0.binary_search_by_key(&(front, back), |it| (it.front, it.back))
    }

    /// False if that was known.
    fn add(&mut self, lattice: &mut Lattice, new: Segment) -> bool {
        match self.find(new.front, new.back) {
            _ if new.front == new.back => false,
            Err(at) => (self.0.insert(at, new), true).1,
            Ok(at) => {
                let old = self.0[at].element;
                self.0[at].element = old.zip(new.element).and_then(|(a, b)| lattice.meet(a, b));
                self.0[at].element != old
            }
        }
    }
}

impl Linking<'_> {
    pub fn unify(&mut self, left: &Expr, right: &Expr) {
        self.link(left, None, right);
        self.link(right, None, left);
    }

    /// Takes in what an answer says of the arguments of its call. False if that cannot be.
    pub fn combine(&mut self, args: &[Expr], answer: &Segments) -> bool {
        answer.iter().all(|Segment { front, back, element }| {
            let (front, back) = (&args[usize::from(front)], &args[usize::from(back)]);
            self.link(front, element, back);
            let back = self.lattice.evaluate(self.types, back);
            let whole = extended(self.lattice, element, back);
            whole == Ty::ANY || self.lattice.inherit(self.types, front, whole)
        })
    }

    /// Gives each front the type that its back implies. False if it cannot have that.
    pub fn narrow(&mut self) -> bool {
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) {
            for Segment { front, back, element } in self.segments.iter() {
                let whole = extended(self.lattice, element, self.types[usize::from(back)]);
                let own = &mut self.types[usize::from(front)];
                let Some(narrowed) = self.lattice.meet(*own, whole) else { return false };
                is_changed |= std::mem::replace(own, narrowed) != narrowed;
            }
        }
        true
    }

    /// The segments among some terms.
    pub fn project(&mut self, terms: &[Expr]) -> Segments {
        let terms = &terms[..terms.len().min(WIDTH)];
        // The variables that are whole terms, as bits, and those that are so more than once.
        let (mut once, mut twice) = (0u64, 0u64);
        let bit = |var: usize| 1 << (var % WIDTH);
        let backs = || (0..).zip(terms).filter_map(|(at, it)| Some((at, it.as_var()?.index())));
        for (_, var) in backs() {
            (once, twice) = (once | bit(var), twice | once & bit(var));
        }
        let mut found = Vec::new();
        for (front, term) in (0..).zip(terms) {
            let Some(end) = term.end().as_var().map(|var| var.index()) else { continue };
            let same = if term.as_var().is_some() { twice } else { once } & bit(end);
            let onward = self.segments.starting_at(end).iter();
            let wanted = onward.fold(same, |all, it| all | bit(it.back.into()) & once);
            if wanted == 0 {
                continue;
            }
            for (back, var) in backs().filter(|it| it.0 != front && wanted & bit(it.1) != 0) {
                let ends = end_at(end).zip(end_at(var));
                let known = ends.and_then(|(end, var)| self.segments.find(end, var).ok());
                if end == var || known.is_some() {
                    let later = known.and_then(|at| self.segments.0[at].element);
                    found.push(Segment { front, back, element: self.with_cells(later, term) });
                }
            }
        }
        Segments(found)
    }

    /// `front` is some such elements, and then `back`.
    fn link(&mut self, front: &Expr, element: Option<Ty>, back: &Expr) {
        let end = |term: &Expr| end_at(term.as_var()?.index());
        let Some((front, end)) = end(front).zip(end(back.end())) else { return };
        let mut pending: SmallVec<[Segment; 8]> =
            smallvec![Segment { front, back: end, element: self.with_cells(element, back) }];
        while let Some(new) = pending.pop() {
            if !self.segments.add(self.lattice, new) {
                continue;
            }
            for old in self.segments.iter() {
                for (first, second) in [(old, new), (new, old)] {
                    if first.back == second.front {
                        let element = either(self.lattice, first.element, second.element);
                        pending.push(Segment { front: first.front, back: second.back, element });
                    }
                }
            }
        }
    }

    /// Some elements, and those that a term starts with.
    fn with_cells(&mut self, mut all: Option<Ty>, term: &Expr) -> Option<Ty> {
        for element in term.elements().0 {
            let element = self.lattice.evaluate(self.types, element);
            all = either(self.lattice, all, Some(element));
        }
        all
    }
}

fn end_at(var: usize) -> Option<u8> {
    (var < WIDTH).then_some(var as u8)
}

fn either(lattice: &mut Lattice, left: Option<Ty>, right: Option<Ty>) -> Option<Ty> {
    left.into_iter().chain(right).reduce(|left, right| lattice.join(left, right))
}

/// The type of some elements in front of a term.
fn extended(lattice: &mut Lattice, element: Option<Ty>, back: Ty) -> Ty {
    let Some(element) = element else { return back };
    if back == Ty::ANY {
        return back;
    }
    let elements = lattice.element(back).map_or(element, |own| lattice.join(own, element));
    let list = lattice.list_of(elements);
    if lattice.join(list, back) == list { list } else { Ty::ANY }
}
