//! Jørgensen's domain (section 3): each argument is ground, or anything.

use super::values::Independent;
use super::{Mode, Values};
use crate::syntax::{Atom, Constant};
use crate::system::Kind;

pub type Ground = Independent<Groundness>;

/// The value of a term is whether it is certainly ground.
#[derive(Clone, Default)]
pub struct Groundness;

impl Values for Groundness {
    type Value = bool;

    const HAS_FUNCTORS: bool = false;

    fn of_kind(&mut self, kind: &Kind) -> bool {
        kind.is_ground()
    }

    fn is_exact(&self, kind: &Kind) -> bool {
        matches!(kind, Kind::Any | Kind::Ground)
    }

    fn of_constant(&mut self, _: Constant) -> bool {
        true
    }

    fn of_compound(&mut self, _: Atom, args: &[bool]) -> bool {
        args.iter().all(|is_ground| *is_ground)
    }

    fn list_of(&mut self, element: bool) -> bool {
        element
    }

    fn join(&mut self, left: bool, right: bool) -> bool {
        left && right
    }

    fn meet(&mut self, left: bool, right: bool) -> Option<bool> {
        Some(left || right)
    }

    fn argument(&mut self, value: bool, _: Atom, _: usize, _: usize) -> Option<bool> {
        Some(value)
    }

    fn element(&mut self, value: bool) -> Option<bool> {
        Some(value)
    }

    fn mode(&self, value: bool) -> Mode {
        if value { Mode::Ground } else { Mode::Any }
    }

    fn text(&mut self, _: bool) -> Option<String> {
        None
    }
}
