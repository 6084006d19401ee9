//! Recursive types, together with freeness, linearity, which pairs of variables may share, which
//! form difference lists, and what `pos` knows of their groundness.

mod dicts;
mod filters;
mod integers;
mod lattice;
mod node;
mod outlines;
mod pairs;
mod segments;
mod text;
mod values;

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

pub use lattice::Lattice;
pub use node::{Alternatives, Atomics, Case, Compounds, Ty};

use super::pos::{self, Pos};
use super::set::Set;
use super::sharing::{Aliasing, Sharing};
use super::values::{Independent, Row};
use super::{Description, Domain, Mode, Outline, Overflow, Values, tuple};
use crate::program::{Expr, Region, Var};
use pairs::Pairs;
use segments::{Linking, Segments};

/// The product of a type for each variable, their aliasing, their segments, and `pos`.
#[derive(Clone, Default)]
pub struct Types {
    types: Independent<Lattice>,
    pos: Pos,
}

/// A pattern. The parts agree on which variables are ground.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Typing {
    types: Row<Ty>,
    aliasing: Aliasing<Pairs>,
    segments: Segments,
    groundness: pos::Pattern,
}

/// What `pos` and the segments find here reaches the other parts when it is closed.
pub struct State {
    types: Row<Ty>,
    aliasing: Aliasing<Pairs>,
    segments: Segments,
    groundness: pos::State,
}

impl Typing {
    /// The type of each variable.
    pub fn types(&self) -> &[Ty] {
        &self.types
    }

    /// The same with new variables, up to `width` in all. Dependencies and segments are lost.
    pub fn widened(&self, width: usize) -> Typing {
        let mut types = self.types.clone();
        types.resize(width, Ty::ANY);
        Typing { types, aliasing: self.aliasing.open(width), ..Typing::default() }
    }

    /// Whether a variable is certainly unbound, and without constraints.
    pub fn is_free(&self, var: usize) -> bool {
        self.aliasing.free.contains(var)
    }

    /// Whether two variables may have a run-time variable in common.
    pub fn may_share(&self, left: usize, right: usize) -> bool {
        self.aliasing.sharing.sharers(&Set::single(left)).contains(right)
    }

    /// Whether no run-time variable occurs twice in a variable of a pattern.
    pub fn is_linear(&self, var: usize) -> bool {
        self.aliasing.linear.contains(var)
    }
}

impl Types {
    /// Tells the aliasing what the types have found. False if a free variable has a type.
    fn reduce(&self, state: &mut State) -> bool {
        state.aliasing.sharing.ground(&ground(&state.types).collect());
        state.aliasing.free.iter().all(|var| state.types[var] == Ty::ANY)
    }

    fn linking<'a>(&'a mut self, state: &'a mut State) -> Linking<'a> {
        Linking { segments: &mut state.segments, types: &mut state.types, lattice: self.values() }
    }
}

/// The variables whose types are ground.
fn ground(types: &[Ty]) -> impl Iterator<Item = usize> {
    (0..types.len()).filter(|var| types[*var].is_ground())
}

/// The pattern of `pos` that says only which types are ground.
fn without_dependencies(types: &[Ty]) -> pos::Pattern {
    pos::Pattern::unrelated(types.iter().map(|ty| ty.is_ground()))
}

impl Domain for Types {
    type Pattern = Typing;
    type State = State;
    type Values = Lattice;

    const IS_CLOSED_UNDER_SUBSTITUTION: bool = false;
    const HAS_OUTLINES: bool = true;
    const OVERFLOW: Overflow = Overflow::Simplifies;

    fn values(&mut self) -> &mut Lattice {
        self.types.values()
    }

    fn open(&mut self, pattern: &Typing, width: usize) -> State {
        State {
            types: self.types.open(&pattern.types, width),
            aliasing: pattern.aliasing.open(width),
            segments: pattern.segments.clone(),
            groundness: self.pos.open(&pattern.groundness, width),
        }
    }

    fn close(&mut self, mut state: State, terms: &[Expr]) -> Option<Typing> {
        if state.segments.iter().next().is_some() {
            (self.linking(&mut state).narrow() && self.reduce(&mut state)).then_some(())?;
        }
        ground(&state.types).for_each(|var| state.groundness.ground(var));
        let groundness = self.pos.close(std::mem::take(&mut state.groundness), terms)?;
        let mut ground = Set::default();
        for (_, term) in terms.iter().enumerate().filter(|(at, _)| groundness.is_ground(*at)) {
            term.each_var(&mut |var| ground.insert(var.index()));
        }
        let mut new = Set::default();
        for var in ground.iter() {
            if !state.types[var].is_ground() {
                state.types[var] = self.values().meet(state.types[var], Ty::GROUND)?;
                new.insert(var);
            }
        }
        if !new.is_empty() {
            state.aliasing.sharing.ground(&new);
        }
        let aliasing = state.aliasing.project(terms)?;
        let segments = self.linking(&mut state).project(terms);
        let types = self.types.close(state.types, terms)?;
        Some(Typing { types, aliasing, segments, groundness })
    }

    fn join(&mut self, left: &Typing, right: &Typing) -> Typing {
        let is_same = left.groundness == right.groundness;
        Typing {
            types: self.types.join(&left.types, &right.types),
            aliasing: left.aliasing.join(&right.aliasing),
            segments: left.segments.join(&right.segments, self.values()),
            groundness: match is_same {
                true => left.groundness.clone(),
                false => self.pos.join(&left.groundness, &right.groundness),
            },
        }
    }

    fn unify(&mut self, state: &mut State, left: &Expr, right: &Expr) -> bool {
        self.types.unify(&mut state.types, left, right) && {
            state.aliasing.unify(left, right);
            self.linking(state).unify(left, right);
            self.pos.unify(&mut state.groundness, left, right) && self.reduce(state)
        }
    }

    fn combine(&mut self, state: &mut State, args: &[Expr], answer: &Typing) -> bool {
        self.types.combine(&mut state.types, args, &answer.types)
            && self.linking(state).combine(args, &answer.segments)
            && state.aliasing.combine(args, &answer.aliasing)
            && self.pos.combine(&mut state.groundness, args, &answer.groundness)
            && self.reduce(state)
    }

    fn narrow(&mut self, state: &mut State, term: &Expr, value: Ty) -> bool {
        if value.is_ground() {
            state.aliasing.ground(&Set::of(term));
        }
        self.types.narrow(&mut state.types, term, value) && self.reduce(state)
    }

    fn value(&mut self, pattern: &Typing, index: usize) -> Ty {
        pattern.types[index]
    }

    /// The parts of a pattern agree already, so the types alone can tell.
    fn value_of(&mut self, pattern: &Typing, width: usize, term: &Expr) -> Option<Ty> {
        self.types.value_of(&pattern.types, width, term)
    }

    fn describe(&mut self, pattern: &Typing, names: &[String]) -> Description {
        let lattice = self.values();
        let describe = |(at, ty): (usize, &Ty)| match pattern.is_free(at) {
            true => (Mode::Free, "var".to_owned()),
            false => (lattice.mode(*ty), lattice.text(*ty).unwrap_or_default()),
        };
        let (args, types): (Vec<Mode>, Vec<String>) =
            pattern.types.iter().enumerate().map(describe).unzip();
        let pairs = || pattern.aliasing.sharing.iter();
        let shown: Vec<String> =
            pairs().map(|[x, y]| format!("{}~{}", names[x], names[y])).collect();
        let nonground = pattern.aliasing.sharing.nonground().len();
        let text = match shown.len() {
            0 => tuple(&types),
            count if count > 3 && 2 * count == nonground * (nonground - 1) => {
                format!("{} all may share", tuple(&types))
            }
            _ => format!("{} may share {}", tuple(&types), shown.join(" ")),
        };
        let aliases = Some(pairs().map(|pair| pair.map(|at| at + 1)).collect());
        let linear = Some(pattern.aliasing.linear.numbers());
        let ranges = pattern.types.iter().zip(names);
        let integers =
            ranges.filter_map(|(ty, name)| text::integers(self.types.0.alternatives(*ty), name));
        let integers = integers.collect();
        let has_dependencies = pattern.groundness != without_dependencies(&pattern.types);
        let dependencies =
            has_dependencies.then(|| self.pos.dependencies(&pattern.groundness, names));
        let types = Some(types);
        Description {
            text,
            args,
            types,
            aliases,
            linear,
            dependencies,
            integers,
            ..Description::default()
        }
    }

    fn fingerprint(&self, pattern: &Typing) -> u64 {
        let of_type = |ty: Ty| self.types.0.fingerprint(ty);
        let segments =
            pattern.segments.iter().map(|it| (it.front, it.back, it.element.map(of_type)));
        let types = pattern.types.iter().copied().map(of_type);
        let types = types.chain(segments.map(|it| FxBuildHasher.hash_one(it)));
        let relations = (&pattern.aliasing, self.pos.fingerprint(&pattern.groundness));
        types.fold(FxBuildHasher.hash_one(relations), |all, ty| FxBuildHasher.hash_one((all, ty)))
    }

    fn blur(&mut self, state: &mut State, terms: &[Expr]) {
        state.aliasing.blur(terms);
    }

    fn entangle(&mut self, state: &mut State) {
        state.aliasing.entangle();
    }

    fn enter_region(&mut self, region: &Region) {
        self.values().enter_region(region);
    }

    fn outline(&mut self, pattern: &Typing, outline: Outline) -> Option<Typing> {
        let types = pattern.types.iter().map(|ty| self.values().outline(*ty, outline)).collect();
        Some(Self::as_passed(Typing { types, ..pattern.clone() }))
    }

    fn as_listed(&mut self, call: &Typing) -> Option<Typing> {
        let types: Row<Ty> =
            call.types.iter().map(|ty| text::shown(self.values(), *ty).ty).collect();
        let groundness = without_dependencies(&types);
        Some(Typing { types, groundness, aliasing: call.aliasing.clone(), ..Typing::default() })
    }

    fn as_passed(pattern: Typing) -> Typing {
        Typing { segments: Segments::default(), ..pattern }
    }

    fn is_free(&self, state: &State, var: Var) -> bool {
        state.aliasing.free.contains(var.index())
    }

    fn are_apart(&self, state: &State, left: &Expr, right: &Expr) -> bool {
        state.aliasing.are_apart(left, right)
    }

    fn assume_free(&mut self, state: &mut State, var: Var) {
        state.aliasing.assume_free(var);
    }

    fn set_simple(&mut self, is_simple: bool) {
        self.pos.set_simple(is_simple);
    }

    fn take_overflow(&mut self) -> bool {
        self.pos.take_overflow()
    }
}
