//! The types that `library(error)` has words for.

use crate::domain::Values;
use crate::domain::types::{Lattice, Ty};
use crate::infer::logic::Sorts;
use crate::syntax::{Atom, Constant};
use crate::system::Kind;

/// With more atoms than this, a type is just `atom`.
const CHOICES: usize = 6;

/// From the narrowest to the widest. As everywhere in the analysis, `atom` takes in `[]`.
const WORDS: [(&str, Kind); 10] = [
    ("integer", Kind::Integer),
    ("float", Kind::Float),
    ("number", Kind::Number),
    ("string", Kind::String),
    ("atom", Kind::Atom),
    ("atomic", Kind::Atomic),
    ("ground", Kind::Ground),
    ("dict", Kind::Dict),
    ("compound", Kind::Compound),
    ("nonvar", Kind::Nonvar),
];

/// A type that `must_be/2` knows.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    /// Only `[]`, which has no word of its own.
    Nil,
    OneOf(Vec<Atom>),
    List(Box<Type>),
    /// `Key-Value`.
    Pair,
    /// An index into the plain words.
    Word(usize),
    Any,
}

impl Type {
    /// The narrowest that holds all terms of a type of the analysis.
    pub(in crate::infer) fn of(lattice: &mut Lattice, ty: Ty) -> Type {
        let (sorts, alternatives) = (Sorts::of(lattice, ty), lattice.alternatives(ty));
        if ty == Ty::ANY || sorts == Sorts::NIL {
            return if ty == Ty::ANY { Type::Any } else { Type::Nil };
        } else if sorts == Sorts::ATOM && (1..=CHOICES).contains(&alternatives.atoms.len()) {
            return Type::OneOf(alternatives.atoms.to_vec());
        }
        if Type::List(Box::new(Type::Any)).holds(lattice, ty) {
            let element = lattice.element(ty).map_or(Type::Any, |it| Type::of(lattice, it));
            return Type::List(Box::new(element));
        }
        // A bare `[]` beside some atoms is better called `atomic`.
        let is_apt = |word: &usize| {
            WORDS[*word].1 != Kind::Atom
                || !sorts.meets(Sorts::NIL)
                || Sorts::whole(lattice, ty).meets(Sorts::ATOM)
        };
        let words: Vec<Type> = (0..WORDS.len()).filter(is_apt).map(Type::Word).collect();
        let mut candidates = [Type::Pair].into_iter().chain(words);
        candidates.find(|candidate| candidate.holds(lattice, ty)).unwrap_or(Type::Any)
    }

    /// One word for two types, unless that would take in terms of quite another kind.
    pub(super) fn join(&self, other: &Type, lattice: &mut Lattice) -> Option<Type> {
        let [own, others] = [self, other].map(|ty| ty.terms(lattice));
        let both = lattice.join(own, others);
        let is_akin = self.name() == other.name() || lattice.meet(own, others).is_some();
        is_akin.then(|| Type::of(lattice, both))
    }

    fn holds(&self, lattice: &mut Lattice, ty: Ty) -> bool {
        let own = self.terms(lattice);
        lattice.join(own, ty) == own
    }

    /// The same, or the next wider one that has a word.
    pub(in crate::infer) fn worded(self) -> Type {
        match self {
            Type::Nil => Type::List(Box::new(Type::Any)),
            Type::List(element) => Type::List(Box::new(element.worded())),
            other => other,
        }
    }

    /// As a type of the analysis.
    pub(super) fn terms(&self, lattice: &mut Lattice) -> Ty {
        lattice.of_kind(&self.kind())
    }

    pub(in crate::infer) fn kind(&self) -> Kind {
        match self {
            Type::Nil => Kind::Exactly(Constant::Nil),
            Type::OneOf(atoms) => {
                Kind::Either(atoms.iter().map(|it| Kind::Exactly(Constant::Atom(*it))).collect())
            }
            Type::List(element) => Kind::List(Box::new(element.kind())),
            Type::Pair => Kind::Term(Atom::new("-"), [Kind::Any, Kind::Any].into()),
            Type::Word(word) => WORDS[*word].1.clone(),
            Type::Any => Kind::Any,
        }
    }

    /// The name of the type, without its arguments.
    pub fn name(&self) -> &'static str {
        match self {
            Type::OneOf(atoms) if atoms.iter().map(|it| it.as_str()).eq(["false", "true"]) => {
                "boolean"
            }
            Type::OneOf(_) => "oneof",
            Type::Nil | Type::List(_) => "list",
            Type::Pair => "pair",
            Type::Word(word) => WORDS[*word].0,
            Type::Any => "any",
        }
    }
}
