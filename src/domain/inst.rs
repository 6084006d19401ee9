//! Debray's instantiation set (example 3.1), with his list-aware inheritance.

use super::values::Independent;
use super::{Mode, Values};
use crate::syntax::{Atom, Constant};
use crate::system::Kind;

pub type Inst = Independent<Instantiations>;

/// The lattice of [`Instantiation`]s.
#[derive(Clone, Default)]
pub struct Instantiations;

/// An element of the instantiation set, as the properties that all its terms have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instantiation(u8);

impl Instantiation {
    pub const ANY: Self = Self(0);
    pub const NONVAR: Self = Self(1);
    pub const GROUND: Self = Self(Self::NONVAR.0 | 2);
    pub const LIST: Self = Self(Self::NONVAR.0 | 4);
    const GROUND_LIST: Self = Self(Self::GROUND.0 | Self::LIST.0);
    const INTEGER: Self = Self(Self::GROUND.0 | 8);
    const INTEGER_LIST: Self = Self(Self::GROUND_LIST.0 | 16);

    pub fn is_within(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Debray's name for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::INTEGER => "int",
            Self::INTEGER_LIST => "intlist",
            Self::GROUND_LIST => "clist",
            Self::LIST => "list",
            Self::GROUND => "c",
            Self::NONVAR => "nv",
            _ => "any",
        }
    }

    /// Its own groundness, or nothing: what every subterm inherits.
    fn of_subterms(self) -> Self {
        if self.is_within(Self::GROUND) { Self::GROUND } else { Self::ANY }
    }
}

impl Values for Instantiations {
    type Value = Instantiation;

    fn of_kind(&mut self, kind: &Kind) -> Instantiation {
        match kind {
            Kind::Any => Instantiation::ANY,
            Kind::Integer | Kind::Natural => Instantiation::INTEGER,
            Kind::Exactly(Constant::Nil) => Instantiation::INTEGER_LIST,
            Kind::List(element) => {
                let element = self.of_kind(element);
                self.list_of(element)
            }
            _ if kind.is_ground() => Instantiation::GROUND,
            _ => Instantiation::NONVAR,
        }
    }

    fn is_exact(&self, kind: &Kind) -> bool {
        match kind {
            Kind::List(element) => matches!(**element, Kind::Any | Kind::Ground | Kind::Integer),
            _ => matches!(kind, Kind::Any | Kind::Nonvar | Kind::Ground | Kind::Integer),
        }
    }

    fn of_constant(&mut self, constant: Constant) -> Instantiation {
        match constant {
            Constant::Nil => Instantiation::INTEGER_LIST,
            _ => self.of_kind(&Kind::of(constant)),
        }
    }

    fn of_compound(&mut self, name: Atom, args: &[Instantiation]) -> Instantiation {
        match args {
            [head, tail] if name == Atom::cons() && tail.is_within(Instantiation::LIST) => {
                let alone = self.list_of(*head);
                self.join(alone, *tail)
            }
            _ if args.iter().all(|arg| arg.is_within(Instantiation::GROUND)) => {
                Instantiation::GROUND
            }
            _ => Instantiation::NONVAR,
        }
    }

    fn list_of(&mut self, element: Instantiation) -> Instantiation {
        match element {
            Instantiation::INTEGER => Instantiation::INTEGER_LIST,
            _ => Instantiation(Instantiation::LIST.0 | element.of_subterms().0),
        }
    }

    fn join(&mut self, left: Instantiation, right: Instantiation) -> Instantiation {
        Instantiation(left.0 & right.0)
    }

    fn meet(&mut self, left: Instantiation, right: Instantiation) -> Option<Instantiation> {
        let both = Instantiation(left.0 | right.0);
        let is_empty =
            both.is_within(Instantiation::INTEGER) && both.is_within(Instantiation::LIST);
        (!is_empty).then_some(both)
    }

    fn argument(
        &mut self,
        value: Instantiation,
        name: Atom,
        arity: usize,
        at: usize,
    ) -> Option<Instantiation> {
        if !value.is_within(Instantiation::LIST) {
            return (value != Instantiation::INTEGER).then_some(value.of_subterms());
        }
        match (name == Atom::cons(), arity, at) {
            (true, 2, 0) => self.element(value),
            (true, 2, _) => Some(value),
            _ => None,
        }
    }

    fn element(&mut self, value: Instantiation) -> Option<Instantiation> {
        match value {
            Instantiation::INTEGER => None,
            Instantiation::INTEGER_LIST => Some(Instantiation::INTEGER),
            _ => Some(value.of_subterms()),
        }
    }

    fn mode(&self, value: Instantiation) -> Mode {
        match value {
            Instantiation::ANY => Mode::Any,
            _ if value.is_within(Instantiation::GROUND) => Mode::Ground,
            _ => Mode::Nonvar,
        }
    }

    fn text(&mut self, value: Instantiation) -> Option<String> {
        Some(value.name().to_owned())
    }
}
