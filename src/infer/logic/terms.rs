//! The terms that conditions speak of: the arguments as they were at the call, their parts, and
//! what clauses build from them.

use std::ops::{BitAnd, BitOr, Not};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Literal, Quantity, Sum};
use crate::domain::types::{Atomics, Compounds, Lattice, Ty};
use crate::domain::{Range, Values};
use crate::id::id;
use crate::syntax::{Atom, Constant};
use crate::system::Kind;

id! {
    /// An interned [`Node`].
    TermId
}

/// A term whose value may not be known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// An argument of the call.
    Input(usize),
    /// An argument of a term, if that has this functor. If the term is unbound, so is its part.
    Part(TermId, Key, usize),
    /// A value that some goal has made, of which only the type is known.
    Local(usize),
    /// The number that `is/2` has made, and whether it is known to be an integer.
    Result(Sum, bool),
    /// The integer that an expression with `mod` comes to.
    Remainder(TermId),
    Constant(Constant),
    Compound(Atom, SmallVec<[TermId; 4]>),
}

/// A principal functor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Constant(Constant),
    Functor(Atom, usize),
}

/// A set of the classes that type tests tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sorts(u16);

/// What the types say of a term.
#[derive(Clone, Copy)]
struct Facts {
    /// Of a [`Node::Constant`] or [`Node::Compound`], only whether it is ground.
    ty: Ty,
    sorts: Sorts,
}

/// The terms of one set of conditions.
pub struct Terms<'l> {
    pub lattice: &'l mut Lattice,
    nodes: IndexMap<Node, Facts, FxBuildHasher>,
}

/// Some value that a term can have.
#[derive(Clone, Copy)]
pub enum Choice {
    Key(Key),
    /// One of the endlessly many terms of a single sort that no literal names.
    Other(Sorts),
}

impl Sorts {
    pub const NONE: Sorts = Sorts(0);
    pub const INTEGER: Sorts = Sorts(1);
    pub const ATOM: Sorts = Sorts(2);
    pub const FLOAT: Sorts = Sorts(4);
    pub const NIL: Sorts = Sorts(8);
    pub const STRING: Sorts = Sorts(16);
    pub const COMPOUND: Sorts = Sorts(32);
    pub const RATIONAL: Sorts = Sorts(64);
    pub const BLOB: Sorts = Sorts(128);
    pub const VAR: Sorts = Sorts(256);
    pub const NUMBER: Sorts = Sorts(Sorts::INTEGER.0 | Sorts::FLOAT.0 | Sorts::RATIONAL.0);
    pub const ALL: Sorts = Sorts(511);

    const OF_ATOMICS: [(Atomics, Sorts); 9] = [
        (Atomics::VAR, Sorts::VAR),
        (Atomics::POSITIVE, Sorts::INTEGER),
        (Atomics::NEGATIVE, Sorts::INTEGER),
        (Atomics::FLOAT, Sorts::FLOAT),
        (Atomics::RATIONAL, Sorts::RATIONAL),
        (Atomics::ATOM, Sorts::ATOM),
        (Atomics::NIL, Sorts::NIL),
        (Atomics::STRING, Sorts::STRING),
        (Atomics::BLOB, Sorts::BLOB),
    ];

    /// Those of which a type has some term.
    pub fn of(lattice: &Lattice, ty: Ty) -> Sorts {
        Sorts::keys_of(lattice, ty).fold(Sorts::whole(lattice, ty), |all, key| all | key.sort())
    }

    /// Those of which a type has every principal functor, or for integers all of one sign.
    pub fn whole(lattice: &Lattice, ty: Ty) -> Sorts {
        let alternatives = lattice.alternatives(ty);
        let compounds = match alternatives.compounds {
            Compounds::Cases(_) => Sorts::NONE,
            Compounds::Dicts { .. } | Compounds::Ground | Compounds::Any => Sorts::COMPOUND,
        };
        let atomics =
            Sorts::OF_ATOMICS.iter().filter(|(class, _)| alternatives.atomics.has(*class));
        atomics.fold(compounds, |all, (_, sort)| all | *sort)
    }

    /// The principal functors that a type names one by one.
    pub fn keys_of(lattice: &Lattice, ty: Ty) -> impl Iterator<Item = Key> {
        let alternatives = lattice.alternatives(ty);
        let atoms = alternatives.atoms.iter().map(|atom| Key::Constant(Constant::Atom(*atom)));
        let zero = Some(0).filter(|_| {
            alternatives.atomics.has(Atomics::ZERO)
                && !alternatives.atomics.meets(Atomics::POSITIVE.with(Atomics::NEGATIVE))
        });
        let integers = zero.into_iter().chain(alternatives.integers.iter().copied());
        let integers = integers.map(|it| Key::Constant(Constant::Integer(it.into())));
        atoms
            .chain(integers)
            .chain(alternatives.cases().iter().map(|case| Key::Functor(case.name, case.arity())))
    }

    pub fn meets(self, other: Sorts) -> bool {
        self & other != Sorts::NONE
    }

    pub fn is_within(self, other: Sorts) -> bool {
        !self.meets(!other)
    }

    /// The one that makes the plainest example.
    fn first(self) -> Option<Sorts> {
        (self != Sorts::NONE).then(|| Sorts(1 << self.0.trailing_zeros()))
    }
}

impl BitOr for Sorts {
    type Output = Sorts;

    fn bitor(self, other: Sorts) -> Sorts {
        Sorts(self.0 | other.0)
    }
}

impl BitAnd for Sorts {
    type Output = Sorts;

    fn bitand(self, other: Sorts) -> Sorts {
        Sorts(self.0 & other.0)
    }
}

impl Not for Sorts {
    type Output = Sorts;

    fn not(self) -> Sorts {
        Sorts(!self.0 & Sorts::ALL.0)
    }
}

impl Key {
    pub fn sort(self) -> Sorts {
        match self {
            Key::Functor(..) => Sorts::COMPOUND,
            Key::Constant(Constant::Atom(_)) => Sorts::ATOM,
            Key::Constant(Constant::Nil) => Sorts::NIL,
            Key::Constant(Constant::Integer(_) | Constant::BigInteger(_)) => Sorts::INTEGER,
            Key::Constant(Constant::Rational(_)) => Sorts::RATIONAL,
            Key::Constant(Constant::Float(_)) => Sorts::FLOAT,
            Key::Constant(Constant::String(_)) => Sorts::STRING,
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Key::Constant(_) => 0,
            Key::Functor(_, arity) => arity,
        }
    }
}

impl<'l> Terms<'l> {
    pub fn new(lattice: &'l mut Lattice) -> Self {
        Terms { lattice, nodes: IndexMap::default() }
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
    }

    /// An argument of the call: of a type, or with `None`, unbound.
    pub fn input(&mut self, at: usize, ty: Option<Ty>) -> TermId {
        self.typed(Node::Input(at), ty)
    }

    /// A new term that is related to no other: of a type, or with `None`, unbound.
    pub fn local(&mut self, ty: Option<Ty>) -> TermId {
        self.typed(Node::Local(self.nodes.len()), ty)
    }

    pub fn result(&mut self, sum: Sum, is_integer: bool) -> TermId {
        let ty = self.lattice.of_kind(if is_integer { &Kind::Integer } else { &Kind::Number });
        self.typed(Node::Result(sum, is_integer), Some(ty))
    }

    pub fn remainder(&mut self, expression: TermId) -> TermId {
        let ty = self.lattice.of_kind(&Kind::Integer);
        self.typed(Node::Remainder(expression), Some(ty))
    }

    pub fn constant(&mut self, constant: Constant) -> TermId {
        let sorts = Key::Constant(constant).sort();
        self.intern(Node::Constant(constant), Facts { ty: Ty::GROUND, sorts })
    }

    pub fn compound(&mut self, name: Atom, args: SmallVec<[TermId; 4]>) -> TermId {
        let ty = if args.iter().all(|arg| self.is_ground(*arg)) { Ty::GROUND } else { Ty::ANY };
        self.intern(Node::Compound(name, args), Facts { ty, sorts: Sorts::COMPOUND })
    }

    /// An argument of a term that has the functor `key`, or is unbound.
    pub fn part(&mut self, term: TermId, key: Key, at: usize) -> TermId {
        let ty = match (self.node(term), key) {
            (Node::Compound(_, args), _) if self.key(term) == Some(key) => return args[at],
            _ if self.is_free(term) => None,
            (_, Key::Functor(name, arity)) => {
                let part = self.lattice.argument(self.ty(term), name, arity, at);
                Some(part.unwrap_or(Ty::ANY))
            }
            (_, Key::Constant(_)) => Some(Ty::ANY),
        };
        self.typed(Node::Part(term, key, at), ty)
    }

    fn typed(&mut self, node: Node, ty: Option<Ty>) -> TermId {
        let sorts = ty.map_or(Sorts::VAR, |ty| Sorts::of(self.lattice, ty));
        self.intern(node, Facts { ty: ty.unwrap_or(Ty::ANY), sorts })
    }

    fn intern(&mut self, node: Node, facts: Facts) -> TermId {
        let entry = self.nodes.entry(node);
        let id = TermId::new(entry.index());
        entry.or_insert(facts);
        id
    }

    pub fn node(&self, term: TermId) -> &Node {
        self.nodes.get_index(term.index()).expect("terms outlive their ids").0
    }

    pub fn ty(&self, term: TermId) -> Ty {
        self.nodes[term.index()].ty
    }

    pub fn sorts(&self, term: TermId) -> Sorts {
        self.nodes[term.index()].sorts
    }

    pub fn is_ground(&self, term: TermId) -> bool {
        self.ty(term).is_ground()
    }

    pub fn is_free(&self, term: TermId) -> bool {
        self.sorts(term) == Sorts::VAR
    }

    /// The principal functor of a term that a clause spells out.
    pub fn key(&self, term: TermId) -> Option<Key> {
        match self.node(term) {
            Node::Constant(constant) => Some(Key::Constant(*constant)),
            Node::Compound(name, args) => Some(Key::Functor(*name, args.len())),
            _ => None,
        }
    }

    /// Whether `inner` is `outer` or was found within it.
    pub fn contains(&self, outer: TermId, inner: TermId) -> bool {
        outer == inner
            || matches!(self.node(outer), Node::Compound(..))
            || matches!(self.node(inner), Node::Part(whole, ..) if self.contains(outer, *whole))
    }

    /// The range of the type of a term that is an integer.
    pub fn range(&self, term: TermId) -> Range {
        self.lattice.range(self.ty(term))
    }

    /// What arithmetic makes of a term.
    pub fn value(&self, term: TermId) -> Sum {
        match self.node(term) {
            Node::Result(sum, _) => sum.clone(),
            Node::Constant(Constant::Integer(integer)) => Sum::constant((*integer).into()),
            _ => Sum::of(Quantity::Value(term)),
        }
    }

    /// Whether the type of a term has this principal functor.
    pub fn admits(&self, term: TermId, key: Key) -> bool {
        let ty = self.ty(term);
        match self.key(term) {
            Some(own) => own == key,
            None if !self.sorts(term).meets(key.sort()) => false,
            None if matches!(key, Key::Constant(Constant::Integer(it)) if !self.lattice.alternatives(ty).has_integer(it)) => {
                false
            }
            None => {
                Sorts::whole(self.lattice, ty).meets(key.sort())
                    || Sorts::keys_of(self.lattice, ty).any(|own| own == key)
            }
        }
    }

    /// A value within the type of a term that meets some literals, which are all taken to be about
    /// it. This is the part of the covering test that holds structure against types.
    pub fn choose(
        &self,
        term: TermId,
        literals: impl Iterator<Item = Literal> + Clone,
    ) -> Option<Choice> {
        let (mut sorts, mut fixed) = (self.sorts(term), self.key(term));
        for literal in literals.clone() {
            match literal {
                Literal::Within(_, allowed) => sorts = sorts & allowed,
                Literal::Is(_, key) if *fixed.get_or_insert(key) != key => return None,
                _ => {}
            }
        }
        let is_allowed = |key: &Key| {
            let is_barred = |literal| matches!(literal, Literal::IsNot(_, other) if other == *key);
            sorts.meets(key.sort()) && !literals.clone().any(is_barred)
        };
        if let Some(key) = fixed {
            return (is_allowed(&key) && self.admits(term, key)).then_some(Choice::Key(key));
        }
        let ty = self.ty(term);
        let endless = sorts & Sorts::whole(self.lattice, ty) & !Sorts::NIL;
        endless.first().map(Choice::Other).or_else(|| {
            let mut keys = [Key::Constant(Constant::Nil)].into_iter();
            let key = keys.find(is_allowed);
            key.or_else(|| Sorts::keys_of(self.lattice, ty).find(is_allowed)).map(Choice::Key)
        })
    }
}
