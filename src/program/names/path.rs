//! Paths: where within a term the names are that a question is after.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::id::id;
use crate::program::Expr;
use crate::program::normalize::UNKNOWN_MODULE;
use crate::syntax::{Atom, Constant};
use crate::system::goal_arguments;

id! {
    /// Some steps from a term to a part of it, and what is wanted there.
    Path
}

/// How many steps a path may have.
const LENGTH: usize = 4;

/// A way down into a term. Any path may also go along the tail of a list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    /// Of a pair, or of the other few functors that are too common to be a [`Step::Field`].
    Argument(Atom, usize),
    AnyArgument,
    Element,
    /// Past any number of `Module:`.
    Qualifiers,
    /// To a goal: the term, or one within its qualifiers, control constructs and meta-calls.
    Goals,
    /// To the term or any part of it.
    Anywhere,
    /// To this argument of any term that is written with this name, wherever that is. The value of
    /// a dict's key is the first argument of that key.
    Field(Atom, usize),
}

/// How the name at the end of a path is called.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Calling {
    pub qualifier: Qualifier,
    pub arity: Arity,
    /// The name is wanted for the pool of its region, and not for one goal.
    pub is_pooled: bool,
}

/// The module in which a name is looked up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Qualifier {
    /// That of the goal that calls it.
    None,
    Module(Atom),
    Any,
}

/// With which arguments a name is called.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Arity {
    /// Those that are written, and those that the goal adds.
    Written,
    /// Those of a term that `=../2` or the like builds around the name.
    Rebuilt,
    /// Any: it is the closure of a meta-call within the goal.
    Any,
}

/// One argument of a compound, as far as that is known.
#[derive(Clone, Copy)]
pub struct Position {
    pub name: Option<Atom>,
    pub at: Option<usize>,
    /// What stands before the colon, if that is the name.
    pub qualifier: Qualifier,
}

/// The paths that have been met.
#[derive(Default)]
pub struct Paths {
    links: IndexSet<Link, FxBuildHasher>,
    /// The end of each.
    callings: Vec<Calling>,
    pooling: Option<Path>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Link {
    Step(Step, Path),
    End(Calling),
}

impl Calling {
    pub const PLAIN: Calling =
        Calling { qualifier: Qualifier::None, arity: Arity::Written, is_pooled: false };
}

impl Qualifier {
    pub fn of(module: &Expr) -> Qualifier {
        match module {
            Expr::Constant(Constant::Atom(name)) if name.as_str() != UNKNOWN_MODULE => {
                Qualifier::Module(*name)
            }
            _ => Qualifier::Any,
        }
    }
}

impl Position {
    pub const UNKNOWN: Position = Position { name: None, at: None, qualifier: Qualifier::Any };

    pub fn of(name: Atom, at: usize) -> Position {
        Position { name: Some(name), at: Some(at), ..Position::UNKNOWN }
    }

    fn is(self, name: &str, at: usize) -> bool {
        self.name.is_some_and(|own| own.as_str() == name) && self.at == Some(at)
    }
}

impl Paths {
    pub fn new_path(&mut self, steps: &[Step], calling: Calling) -> Path {
        let end = self.intern(Link::End(calling));
        steps.iter().rfold(end, |rest, step| self.intern(Link::Step(*step, rest)))
    }

    pub fn steps(&self, mut path: Path) -> impl Iterator<Item = (Step, Path)> {
        std::iter::from_fn(move || {
            let Link::Step(step, rest) = self.links[path.index()] else { return None };
            path = rest;
            Some((step, rest))
        })
    }

    pub fn calling(&self, path: Path) -> Calling {
        self.callings[path.index()]
    }

    /// How the name of the term itself is called, if the path can end there.
    pub fn at_top(&self, path: Path) -> Option<Calling> {
        self.steps(path).all(|(step, _)| step.may_stay()).then(|| self.calling(path))
    }

    /// Whether the path can end within the arguments of a goal, and not only at goals.
    pub fn enters_arguments(&self, path: Path) -> bool {
        self.steps(path).any(|(step, _)| !matches!(step, Step::Goals | Step::Qualifiers))
    }

    pub fn starts_anywhere(&self, path: Path) -> bool {
        matches!(self.links[path.index()], Link::Step(Step::Anywhere, _))
    }

    /// The same steps to another end.
    pub fn ending(&mut self, path: Path, change: impl FnOnce(&mut Calling)) -> Path {
        let mut calling = self.calling(path);
        change(&mut calling);
        let steps: SmallVec<[Step; 5]> = self.steps(path).map(|(step, _)| step).collect();
        self.new_path(&steps, calling)
    }

    /// The name and the argument of a path that starts with a [`Step::Field`].
    pub fn field(&self, path: Path) -> Option<(Atom, usize)> {
        let Link::Step(Step::Field(name, at), _) = self.links[path.index()] else { return None };
        Some((name, at))
    }

    /// The path into a term from whose parts, in some unknown way, that of `path` is made.
    pub fn scattered(&mut self, path: Path) -> Path {
        match self.calling(path) {
            _ if self.field(path).is_some() => path,
            calling if calling.is_pooled => self.pooling(),
            calling => self.new_path(&[Step::Anywhere, Step::Goals], calling),
        }
    }

    /// The paths into the other arguments of a library predicate, given that into one.
    pub fn through(&mut self, predicate: &str, path: Path) -> SmallVec<[Path; 2]> {
        let calling = Calling { arity: Arity::Any, ..self.calling(path) };
        let rebuilt = rebuilt_at(predicate).map(|steps| self.new_path(&steps, calling));
        [self.scattered(path)].into_iter().chain(rebuilt).collect()
    }

    /// The path that takes all the names in a term to the pool.
    pub fn pooling(&mut self) -> Path {
        let calling = Calling { is_pooled: true, ..Calling::PLAIN };
        let path =
            self.pooling.unwrap_or_else(|| self.new_path(&[Step::Anywhere, Step::Goals], calling));
        *self.pooling.insert(path)
    }

    /// The same, for names that may be called in any module and with any arguments.
    pub fn widest_pooling(&mut self) -> Path {
        let calling = Calling { qualifier: Qualifier::Any, arity: Arity::Any, is_pooled: true };
        self.new_path(&[Step::Anywhere, Step::Goals], calling)
    }

    /// The path into a term, given that into the part that a step leads to.
    pub fn before(&mut self, step: Step, path: Path) -> Path {
        match self.links[path.index()] {
            Link::Step(Step::Anywhere | Step::Field(..), _) => return path,
            Link::Step(first, _) if first == step && step.may_stay() => return path,
            _ => {}
        }
        let depth = self.steps(path).filter(|(step, _)| !step.may_stay()).count();
        let is_short = match step {
            _ if step.may_stay() => true,
            _ if self.calling(path).is_pooled => false,
            Step::Field(..) => return self.intern(Link::Step(step, path)),
            Step::AnyArgument => self.steps(path).count() == 1 && depth == 0,
            Step::Element => depth < 2,
            _ => depth == 0,
        };
        match is_short && self.steps(path).count() < LENGTH {
            true => self.intern(Link::Step(step, path)),
            false => self.scattered(path),
        }
    }

    /// The path into a compound, given that into one of its arguments.
    pub fn above(&mut self, path: Path, position: Position) -> Path {
        let is_goal = matches!(self.links[path.index()], Link::Step(Step::Goals, _));
        match position {
            _ if position.is("[|]", 1) => path,
            _ if position.is("[|]", 0) => self.before(Step::Element, path),
            _ if position.is(":", 1) => self.before(Step::Qualifiers, path),
            Position { name: Some(name), .. } if is_goal && is_control(name) => path,
            Position { name: Some(name), at: Some(at), .. } if is_common(name) => {
                self.before(Step::Argument(name, at), path)
            }
            Position { name: Some(name), at: Some(at), .. } => {
                self.before(Step::Field(name, at), path)
            }
            _ => self.before(Step::AnyArgument, path),
        }
    }

    /// The paths into one argument of a compound, given that into the compound.
    pub fn below(&mut self, path: Path, position: Position) -> SmallVec<[Path; 2]> {
        let mut below = SmallVec::new();
        if position.is("[|]", 1) {
            below.push(path);
            return below;
        }
        let fits = |name: Atom, at: usize| {
            position.name.is_none_or(|it| it == name) && position.at.is_none_or(|it| it == at)
        };
        let mut here = path;
        while let Link::Step(step, rest) = self.links[here.index()] {
            let onward = match step {
                Step::Argument(name, at) => fits(name, at).then_some(rest),
                Step::AnyArgument => (!position.is(":", 0)).then_some(rest),
                Step::Element => fits(Atom::cons(), 0).then_some(rest),
                Step::Qualifiers => position.is(":", 1).then_some(here),
                Step::Goals => self.inner_goal(here, position),
                Step::Anywhere => Some(here),
                Step::Field(..) => None,
            };
            below.extend(onward);
            // The parts of a conjunction are among those of the term.
            let is_covered = step == Step::Anywhere && position.name.is_some_and(is_control);
            if !step.may_stay() || is_covered {
                break;
            }
            here = rest;
        }
        below
    }

    /// `path` starts with [`Step::Goals`].
    fn inner_goal(&mut self, path: Path, position: Position) -> Option<Path> {
        let name = position.name?;
        if position.is(":", 1) {
            let is_last = self.steps(path).count() == 1;
            let qualifier = if is_last { position.qualifier } else { self.calling(path).qualifier };
            return Some(self.ending(path, |calling| calling.qualifier = qualifier));
        }
        if is_control(name) {
            return Some(path);
        }
        let is_called = |at: usize| at < 32 && goal_arguments(name) >> at & 1 == 1;
        let is_called = position.at.map_or(goal_arguments(name) != 0, is_called);
        is_called.then(|| self.ending(path, |calling| calling.arity = Arity::Any))
    }

    fn intern(&mut self, link: Link) -> Path {
        let (number, is_new) = self.links.insert_full(link);
        if is_new {
            self.callings.push(match link {
                Link::Step(_, rest) => self.calling(rest),
                Link::End(calling) => calling,
            });
        }
        Path::new(number)
    }
}

impl Step {
    /// Whether it can lead to the term itself.
    fn may_stay(self) -> bool {
        matches!(self, Step::Qualifiers | Step::Goals | Step::Anywhere)
    }
}

/// If a library predicate may give a name another number of arguments, the steps to that name within
/// an argument.
fn rebuilt_at(name: &str) -> Option<Vec<Step>> {
    Some(match name {
        "prolog_code:extend_goal" | "prolog_code:head_name_arity" => vec![Step::Qualifiers],
        "prolog_code:pi_head" => vec![Step::Qualifiers, Step::AnyArgument],
        "merge_options" => vec![Step::Element, Step::Argument(Atom::new("="), 0)],
        "dicts:dicts_to_compounds" | "swi_option:dict_options" => vec![Step::Anywhere],
        "dcg_translate_rule" | "dcg_translate_body" => vec![Step::Anywhere],
        _ if name.starts_with("csv:csv_read") || name == "csv:csv" => {
            vec![Step::Element, Step::AnyArgument]
        }
        _ => return None,
    })
}

/// Whether all the arguments of a functor are goals like itself.
pub fn is_control(name: Atom) -> bool {
    matches!(name.as_str(), "," | ";" | "|" | "->" | "*->" | "\\+" | "&" | ":-" | "=>")
}

pub fn is_common(name: Atom) -> bool {
    matches!(name.as_str(), "[|]" | "-" | "=" | ":" | ":-")
}
