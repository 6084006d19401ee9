//! The lattice of types.
//!
//! Recursion in a type runs along the argument positions on which the program itself recurses:
//! the tail of a list, the subtrees of a tree. Everything that is reached from one such position
//! through others is described by one union, its *spine*, whose own recursive positions refer
//! back to it. Other positions hold plain types, down to a fixed depth.
//!
//! These types are finitely many for a program, and closed under intersection. So each set of
//! terms has a least type, join is a true least upper bound, and no widening is needed. That is
//! what lets solvers that iterate in different orders agree.
//!
//! Each region of a project has its own positions, and each functor in a type carries those that it
//! was built with. Types of two regions meet only in a hook that both add clauses to; a functor on
//! whose positions they disagree is then given up.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::node::{Alternatives, Atomics, Case, Compounds, Ty};
use super::text::Shown;
use crate::interner::{Interned, Interner};
use crate::program::{RecursivePositions, Region};
use crate::syntax::Atom;

/// How deep functors nest outside recursion: `list(atom-list(integer))` has depth 3.
pub(super) const DEPTH: u8 = 4;
/// With more atoms, a type has all.
pub(super) const ATOMS: usize = 32;
/// With more functors, a type has all.
const FUNCTORS: usize = 16;

/// The interned types, and their memoised operations.
#[derive(Clone)]
pub struct Lattice {
    /// Those with which compounds are built at present.
    positions: RecursivePositions,
    nodes: Interner<(Alternatives, Measure)>,
    memo: FxHashMap<Operation, Option<Ty>>,
    pub(super) shown: FxHashMap<Ty, Shown>,
}

#[derive(Clone, Copy)]
struct Measure {
    depth: u8,
    fingerprint: u64,
}

/// Whether a node stands at a recursive position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sort {
    Plain,
    Spine,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Join(Sort, Ty, Ty),
    Meet(Sort, Ty, Ty),
    Cut(Sort, Ty, u8),
    ForgetIntegers(Ty),
    /// The least spine that holds a plain type.
    Fold(Ty),
    /// The plain type that a spine is.
    Unfold(Ty),
    /// The list cells with such a head and tail.
    Cell(Ty, Ty),
    List(Ty),
    Class(Atomics),
}

impl Measure {
    fn of(node: &Alternatives, nodes: &Interned<(Alternatives, Measure)>) -> Measure {
        let mut hasher = FxHasher::default();
        (node.atomics, &node.atoms, &node.integers, std::mem::discriminant(&node.compounds))
            .hash(&mut hasher);
        if let Compounds::Dicts { is_ground } = node.compounds {
            is_ground.hash(&mut hasher);
        }
        let mut depth = 0;
        for case in node.cases() {
            (case.name, case.arity()).hash(&mut hasher);
            depth = depth.max(1);
            for (at, arg) in case.args.iter().enumerate().filter(|(_, arg)| **arg != Ty::SELF) {
                let own = nodes[arg.index()].1;
                (at, own.fingerprint).hash(&mut hasher);
                depth = depth.max(own.depth + u8::from(!case.is_recursive(at)));
            }
        }
        Measure { depth, fingerprint: hasher.finish() }
    }
}

impl Case {
    fn sort(&self, at: usize) -> Sort {
        if self.is_recursive(at) { Sort::Spine } else { Sort::Plain }
    }
}

impl Default for Lattice {
    fn default() -> Lattice {
        let (positions, nodes, memo, shown) = Default::default();
        let mut lattice = Lattice { positions, nodes, memo, shown };
        lattice.intern(Alternatives::of(Atomics::ATOMIC.with(Atomics::VAR), Compounds::Any));
        lattice.intern(Alternatives::of(Atomics::ATOMIC, Compounds::Ground));
        lattice
    }
}

impl Lattice {
    /// The compounds that are built from now on are those of code in this region.
    pub fn enter_region(&mut self, region: &Region) {
        self.positions.follow(&region.recursive_positions);
    }

    pub fn alternatives(&self, ty: Ty) -> &Alternatives {
        &self.nodes[ty.index()].0
    }

    /// See [`crate::domain::Domain::fingerprint`].
    pub fn fingerprint(&self, ty: Ty) -> u64 {
        self.measure(ty).fingerprint
    }

    fn measure(&self, ty: Ty) -> Measure {
        self.nodes[ty.index()].1
    }

    /// The least type that holds the terms of one functor with such arguments.
    pub(super) fn compound(&mut self, name: Atom, args: &[Ty]) -> Ty {
        match *args {
            [head, tail] if name == Atom::cons() => self.made(Operation::Cell(head, tail)),
            _ => self.compute_compound(name, args),
        }
    }

    /// The proper lists of such elements.
    pub(super) fn list(&mut self, element: Ty) -> Ty {
        self.made(Operation::List(element))
    }

    pub(super) fn of_atomics(&mut self, atomics: Atomics) -> Ty {
        self.made(Operation::Class(atomics))
    }

    fn compute_compound(&mut self, name: Atom, args: &[Ty]) -> Ty {
        let mut case =
            Case { name, args: args.into(), recursive: self.positions.of(name, args.len()) };
        for (at, arg) in args.iter().enumerate() {
            case.args[at] = match case.sort(at) {
                Sort::Spine => self.fold(*arg),
                Sort::Plain => self.cut(*arg, DEPTH - 1),
            };
        }
        self.intern(Alternatives::of(Atomics::NONE, Compounds::Cases(vec![case])))
    }

    /// The type with no functors below a depth.
    pub(super) fn cut(&mut self, ty: Ty, depth: u8) -> Ty {
        self.cut_as(Sort::Plain, ty, depth)
    }

    /// The type with all integers wherever it has one.
    pub(super) fn without_ranges(&mut self, ty: Ty) -> Ty {
        match ty {
            Ty::ANY | Ty::GROUND | Ty::SELF => ty,
            _ => self.made(Operation::ForgetIntegers(ty)),
        }
    }

    pub(super) fn fold(&mut self, ty: Ty) -> Ty {
        self.made(Operation::Fold(ty))
    }

    pub(super) fn unfold(&mut self, spine: Ty) -> Ty {
        self.made(Operation::Unfold(spine))
    }

    pub(super) fn union(&mut self, left: Ty, right: Ty) -> Ty {
        self.join_as(Sort::Plain, left, right)
    }

    pub(super) fn intersection(&mut self, left: Ty, right: Ty) -> Option<Ty> {
        self.meet_as(Sort::Plain, left, right)
    }

    /// Whether all that a spine holds is in a plain type.
    pub(super) fn is_spine_within(&mut self, spine: Ty, ty: Ty) -> bool {
        let other = self.fold(ty);
        self.join_as(Sort::Spine, spine, other) == other
    }

    fn join_as(&mut self, sort: Sort, left: Ty, right: Ty) -> Ty {
        match (left.min(right), left.max(right)) {
            (low, high) if low == high || low == Ty::ANY => low,
            (low, high) => self.made(Operation::Join(sort, low, high)),
        }
    }

    fn meet_as(&mut self, sort: Sort, left: Ty, right: Ty) -> Option<Ty> {
        match (left.min(right), left.max(right)) {
            (low, high)
                if low == high || low == Ty::ANY || low == Ty::GROUND && high.is_ground() =>
            {
                Some(high)
            }
            (low, high) => self.apply(Operation::Meet(sort, low, high)),
        }
    }

    fn cut_as(&mut self, sort: Sort, ty: Ty, depth: u8) -> Ty {
        if ty == Ty::SELF || self.measure(ty).depth <= depth {
            return ty;
        }
        self.made(Operation::Cut(sort, ty, depth))
    }

    /// The result of an operation that always has one.
    fn made(&mut self, operation: Operation) -> Ty {
        self.apply(operation).unwrap_or(Ty::ANY)
    }

    fn apply(&mut self, operation: Operation) -> Option<Ty> {
        if let Some(known) = self.memo.get(&operation) {
            return *known;
        }
        let result = match operation {
            Operation::Join(sort, left, right) => Some(self.compute_join(sort, left, right)),
            Operation::Meet(sort, left, right) => self.compute_meet(sort, left, right),
            Operation::Cut(sort, ty, depth) => Some(self.compute_cut(sort, ty, depth)),
            Operation::ForgetIntegers(ty) => {
                let mut node = self.alternatives(ty).clone();
                node.forget_integers();
                let args = node.cases_mut().iter_mut().flat_map(|case| &mut case.args);
                args.for_each(|arg| *arg = self.without_ranges(*arg));
                Some(self.intern(node))
            }
            Operation::Fold(ty) => Some(self.compute_fold(ty)),
            Operation::Unfold(spine) => {
                let mut node = self.alternatives(spine).clone();
                let args = node.cases_mut().iter_mut().flat_map(|case| &mut case.args);
                args.filter(|arg| **arg == Ty::SELF).for_each(|arg| *arg = spine);
                Some(self.intern(node))
            }
            Operation::Cell(head, tail) => Some(self.compute_compound(Atom::cons(), &[head, tail])),
            Operation::List(element) => {
                let nil = self.of_atomics(Atomics::NIL);
                let single = self.compound(Atom::cons(), &[element, nil]);
                let spine = self.fold(single);
                Some(self.unfold(spine))
            }
            Operation::Class(atomics) => {
                Some(self.intern(Alternatives::of(atomics, Compounds::default())))
            }
        };
        self.memo.insert(operation, result);
        result
    }

    fn compute_join(&mut self, sort: Sort, left: Ty, right: Ty) -> Ty {
        let (mut node, other) = (self.alternatives(left).clone(), self.alternatives(right).clone());
        node.atomics = node.atomics.with(other.atomics);
        node.add_integers(&other.integers);
        node.atoms.extend(other.atoms);
        node.atoms.sort_unstable();
        node.atoms.dedup();
        if node.atoms.len() > ATOMS || node.atomics.has(Atomics::ATOM) {
            (node.atomics, node.atoms) = (node.atomics.with(Atomics::ATOM), SmallVec::new());
        }
        let are_alike = self.disagreement(left, right).is_eq();
        match (&mut node.compounds, other.compounds) {
            (Compounds::Cases(cases), Compounds::Cases(others)) if are_alike => {
                for other in others {
                    let Some(case) =
                        cases.iter_mut().find(|case| case.functor() == other.functor())
                    else {
                        cases.insert(
                            cases.partition_point(|case| case.functor() < other.functor()),
                            other,
                        );
                        continue;
                    };
                    for (at, arg) in case.args.iter_mut().enumerate() {
                        *arg = self.join_as(other.sort(at), *arg, other.args[at]);
                    }
                }
                if cases.len() > FUNCTORS {
                    node.compounds = self.all_compounds(&[left, right]);
                }
            }
            _ => node.compounds = self.all_compounds(&[left, right]),
        }
        self.intern_as(sort, node)
    }

    /// All compounds; only the ground ones, or the dicts, if the given types have no others.
    fn all_compounds(&self, types: &[Ty]) -> Compounds {
        let are_dicts = types.iter().all(|ty| self.alternatives(*ty).compounds.are_dicts());
        Compounds::all(are_dicts, types.iter().all(|ty| ty.is_ground()))
    }

    /// The order of the recursive positions of the first functor on which two types disagree.
    fn disagreement(&self, left: Ty, right: Ty) -> Ordering {
        let (left, right) = (self.alternatives(left), self.alternatives(right));
        let order =
            |case: &Case| Some(case.recursive.cmp(&right.case(case.name, case.arity())?.recursive));
        left.cases().iter().filter_map(order).find(|it| it.is_ne()).unwrap_or(Ordering::Equal)
    }

    fn compute_meet(&mut self, sort: Sort, left: Ty, right: Ty) -> Option<Ty> {
        match self.disagreement(left, right) {
            Ordering::Less => return Some(left),
            Ordering::Greater => return Some(right),
            Ordering::Equal => {}
        }
        let (left, right) = (self.alternatives(left).clone(), self.alternatives(right).clone());
        let allows = |node: &Alternatives, atom: &Atom| {
            node.atomics.has(Atomics::ATOM) || node.atoms.contains(atom)
        };
        let atoms = if left.atomics.has(Atomics::ATOM) { &right.atoms } else { &left.atoms };
        let atoms = atoms
            .iter()
            .filter(|atom| allows(&left, atom) && allows(&right, atom))
            .copied()
            .collect();
        let compounds = match (&left.compounds, &right.compounds) {
            (Compounds::Any, other) | (other, Compounds::Any) => other.clone(),
            (Compounds::Cases(cases), Compounds::Cases(_)) => {
                let common = cases.iter().filter_map(|case| {
                    let other = right.case(case.name, case.arity())?;
                    self.meet_case(case, |at| other.args[at])
                });
                Compounds::Cases(common.collect())
            }
            (Compounds::Cases(cases), all) | (all, Compounds::Cases(cases)) => {
                let arg = if all.are_ground() { Ty::GROUND } else { Ty::ANY };
                let cases = cases.iter().filter(|case| !all.are_dicts() || case.is_dict());
                Compounds::Cases(cases.filter_map(|case| self.meet_case(case, |_| arg)).collect())
            }
            (left, right) => Compounds::all(
                left.are_dicts() || right.are_dicts(),
                left.are_ground() || right.are_ground(),
            ),
        };
        let atomics = Atomics(left.atomics.0 & right.atomics.0);
        let mut node = Alternatives { atomics, atoms, compounds, ..Alternatives::default() };
        for (own, other) in [(&left, &right), (&right, &left)] {
            let mut common = own.integers.clone();
            common.retain(|integer| other.has_integer((*integer).into()));
            node.add_integers(&common);
        }
        // Terms are finite along a spine, so one needs a way to end.
        let ends = |case: &Case| !case.args.contains(&Ty::SELF);
        let is_empty = node.atomics == Atomics::NONE
            && node.atoms.is_empty()
            && node.integers.is_empty()
            && matches!(&node.compounds, Compounds::Cases(cases) if !cases.iter().any(ends));
        (!is_empty).then(|| self.intern_as(sort, node))
    }

    fn meet_case(&mut self, case: &Case, other: impl Fn(usize) -> Ty) -> Option<Case> {
        let args = case
            .args
            .iter()
            .enumerate()
            .map(|(at, arg)| self.meet_as(case.sort(at), *arg, other(at)));
        Some(Case { args: args.collect::<Option<_>>()?, ..*case })
    }

    fn compute_cut(&mut self, sort: Sort, ty: Ty, depth: u8) -> Ty {
        let mut node = self.alternatives(ty).clone();
        if depth == 0 {
            node.compounds = self.all_compounds(&[ty]);
        }
        for case in node.cases_mut() {
            for at in 0..case.arity() {
                let depth = depth - u8::from(!case.is_recursive(at));
                case.args[at] = self.cut_as(case.sort(at), case.args[at], depth);
            }
        }
        self.intern_as(sort, node)
    }

    fn compute_fold(&mut self, ty: Ty) -> Ty {
        let mut node = self.alternatives(ty).clone();
        let mut below = Vec::new();
        for case in node.cases_mut() {
            for at in 0..case.arity() {
                if case.is_recursive(at) {
                    below.push(std::mem::replace(&mut case.args[at], Ty::SELF));
                }
            }
        }
        let own = self.intern_as(Sort::Spine, node);
        below.into_iter().fold(own, |all, spine| self.join_as(Sort::Spine, all, spine))
    }

    /// A spine that has all compounds has whatever can stand in them.
    fn intern_as(&mut self, sort: Sort, node: Alternatives) -> Ty {
        match (sort, &node.compounds) {
            (Sort::Spine, Compounds::Ground) => Ty::GROUND,
            (Sort::Spine, Compounds::Any) => Ty::ANY,
            _ => self.intern(node),
        }
    }

    pub(super) fn intern(&mut self, node: Alternatives) -> Ty {
        let hash = FxBuildHasher.hash_one(&node);
        let is_ground = node.compounds.are_ground();
        let with_measure = |node, nodes: &Interned<_>| {
            let measure = Measure::of(&node, nodes);
            (node, measure)
        };
        Ty::new(
            self.nodes.intern_as(hash, node, |new, (old, _)| new == old, with_measure),
            is_ground,
        )
    }
}
