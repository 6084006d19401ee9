//! Pos: positive Boolean functions, in which a variable means "this term is ground" (Marriott,
//! Søndergaard and Jones, section 7).
//!
//! Most functions met in practice are "these are ground, these are equivalent" and a small rest,
//! so patterns are kept in that form. A state only collects constraints. Closing it solves what is
//! left of them after propagation: in machine words for few variables, and in BDDs beyond.

mod diagram;
mod formula;
mod solve;
mod wide;
mod words;

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::ground::Groundness;
use super::{Description, Domain, Mode, Overflow};
use crate::program::Expr;
use diagram::{FunctionId, Functions, Slot};
use solve::{Conjunction, Constraint};

#[derive(Clone, Default)]
pub struct Pos {
    groundness: Groundness,
    functions: Functions,
    solutions: solve::Solutions,
    formulas: formula::Formulas,
    /// Only what is ground or equivalent is kept, and no function.
    is_simple: bool,
    has_overflowed: bool,
}

/// A slot for each term, and a function over the slots that are [`Slot::is_related`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pattern {
    slots: SmallVec<[Slot; 12]>,
    function: FunctionId,
}

/// Classes of equivalent variables, and constraints on them.
#[derive(Default)]
pub struct State {
    /// For each variable, an equivalent one that is no greater, or [`GROUND`].
    leader: SmallVec<[u32; 32]>,
    constraints: SmallVec<[Constraint; 4]>,
}

const GROUND: u32 = u32::MAX;

impl Pattern {
    /// Of terms of which it is known only whether each is ground.
    pub fn unrelated(are_ground: impl Iterator<Item = bool>) -> Pattern {
        let mut classes = 0..;
        let slot = |is_ground| {
            if is_ground { Slot::GROUND } else { Slot::unrelated(classes.next().unwrap_or(0)) }
        };
        Pattern { slots: are_ground.map(slot).collect(), function: FunctionId::default() }
    }

    pub fn is_ground(&self, at: usize) -> bool {
        self.slots[at] == Slot::GROUND
    }
}

impl State {
    pub fn ground(&mut self, var: usize) {
        let class = self.find(var as u32);
        if class != GROUND {
            self.leader[class as usize] = GROUND;
        }
    }

    fn find(&self, mut var: u32) -> u32 {
        while var != GROUND && self.leader[var as usize] != var {
            var = self.leader[var as usize];
        }
        var
    }

    /// The classes that a term is ground with.
    fn conjunction(&self, term: &Expr) -> Conjunction {
        let mut conjunction = Conjunction::new();
        term.each_var(&mut |var| conjunction.push(var.0));
        self.update(&mut conjunction);
        conjunction
    }

    fn update(&self, conjunction: &mut Conjunction) {
        conjunction.retain(|var| {
            *var = self.find(*var);
            *var != GROUND
        });
        if conjunction.len() > 1 {
            conjunction.sort_unstable();
            conjunction.dedup();
        }
    }

    fn equate(&mut self, mut left: Conjunction, mut right: Conjunction) {
        if !self.absorb(&mut left, &mut right) {
            self.constraints.push(Constraint::Equal(left, right));
        }
    }

    /// Takes `left <-> right` into the classes, if it is that simple.
    fn absorb(&mut self, left: &mut Conjunction, right: &mut Conjunction) -> bool {
        self.update(left);
        self.update(right);
        match (&left[..], &right[..]) {
            ([], all) | (all, []) => all.iter().for_each(|var| self.leader[*var as usize] = GROUND),
            ([x], [y]) => self.leader[*x.max(y) as usize] = *x.min(y),
            _ => return left == right,
        }
        true
    }

    /// Conjoins a pattern over the given terms.
    fn assume(&mut self, pattern: &Pattern, mut term: impl FnMut(&State, usize) -> Conjunction) {
        let mut related: SmallVec<[Conjunction; 6]> = SmallVec::new();
        let mut unrelated: SmallVec<[Conjunction; 12]> = SmallVec::new();
        for (at, slot) in pattern.slots.iter().enumerate() {
            let term = term(self, at);
            let first = match slot.class() {
                None => Some(Conjunction::new()),
                Some(class) if slot.is_related() => related.get(class).cloned(),
                Some(class) => unrelated.get(class).cloned(),
            };
            match first {
                Some(first) => self.equate(first, term),
                None if slot.is_related() => related.push(term),
                None => unrelated.push(term),
            }
        }
        if !related.is_empty() {
            self.constraints.push(Constraint::Apply(pattern.function, related.into_vec()));
        }
    }

    /// Absorbs equations until none is simple, and leaves all constraints over classes.
    fn propagate(&mut self) {
        while !self.constraints.is_empty() {
            let mut constraints = std::mem::take(&mut self.constraints);
            let count = constraints.len();
            constraints.retain(|constraint| match constraint {
                Constraint::Equal(left, right) => !self.absorb(left, right),
                Constraint::Apply(_, args) => {
                    args.iter_mut().for_each(|arg| self.update(arg));
                    // A positive function holds where all its arguments do.
                    args.iter().any(|arg| !arg.is_empty())
                }
            });
            self.constraints = constraints;
            if self.constraints.len() == count {
                return;
            }
        }
    }

    /// `X <-> Y & Z` says nothing if `X` is neither wanted nor mentioned elsewhere.
    fn drop_dead_definitions(&mut self, wanted: &[u32]) {
        if self.constraints.iter().all(|constraint| matches!(constraint, Constraint::Apply(..))) {
            return;
        }
        let mut uses: SmallVec<[u32; 32]> = smallvec![0; self.leader.len()];
        let mentioned = self.constraints.iter_mut().flat_map(Constraint::variables).map(|var| *var);
        mentioned
            .chain(wanted.iter().copied().filter(|var| *var != GROUND))
            .for_each(|var| uses[var as usize] += 1);
        let is_dead = |side: &Conjunction| matches!(side[..], [var] if uses[var as usize] == 1);
        self.constraints.retain(|constraint| !matches!(constraint, Constraint::Equal(left, right) if is_dead(left) || is_dead(right)));
    }

    fn add_variable(&mut self) -> u32 {
        self.leader.push(self.leader.len() as u32);
        self.leader.len() as u32 - 1
    }
}

impl Pos {
    /// The formula of a pattern, without the terms that are ground.
    pub fn dependencies(&mut self, pattern: &Pattern, names: &[String]) -> String {
        let open = || (0..pattern.slots.len()).filter(|at| !pattern.is_ground(*at));
        let names: Vec<String> = open().map(|at| names[at].clone()).collect();
        let slots = open().map(|at| pattern.slots[at]).collect();
        self.formulas.text(&self.functions, &Pattern { slots, ..*pattern }, &names)
    }

    /// The pattern of `outputs` in the disjunction of some sets of constraints. Outputs and
    /// constraints are over the same classes, which are less than `classes`.
    fn pattern(
        &mut self,
        cases: &mut [&mut [Constraint]],
        outputs: &[u32],
        classes: usize,
    ) -> Pattern {
        let cases = if self.is_simple { &mut [] } else { cases };
        let solved =
            solve::solve(&mut self.functions, &mut self.solutions, cases, outputs, classes);
        self.has_overflowed |= solved.has_overflowed;
        // Unrelated classes are numbered as they first occur, whether or not they were solved for.
        let mut unrelated: SmallVec<[(u32, Option<Slot>); 16]> = SmallVec::new();
        let slots = outputs.iter().map(|&class| {
            let key = match solved.slot(class) {
                _ if class == GROUND => return Slot::GROUND,
                Some(slot) if slot == Slot::GROUND || slot.is_related() => return slot,
                Some(slot) => (GROUND, Some(slot)),
                None => (class, None),
            };
            Slot::unrelated(unrelated.iter().position(|known| *known == key).unwrap_or_else(|| {
                unrelated.push(key);
                unrelated.len() - 1
            }))
        });
        Pattern { slots: slots.collect(), function: solved.function() }
    }
}

impl Domain for Pos {
    type Pattern = Pattern;
    type State = State;
    type Values = Groundness;

    const IS_CLOSED_UNDER_SUBSTITUTION: bool = true;
    const IS_CONDENSING: bool = true;
    const OVERFLOW: Overflow = Overflow::Simplifies;

    fn values(&mut self) -> &mut Groundness {
        &mut self.groundness
    }

    fn open(&mut self, pattern: &Pattern, width: usize) -> State {
        let mut state = State { leader: (0..width as u32).collect(), constraints: SmallVec::new() };
        // The first variable of each related class, and of each unrelated one.
        let mut firsts: [SmallVec<[u32; 16]>; 2] = Default::default();
        for (slot, var) in pattern.slots.iter().zip(0u32..) {
            let firsts = &mut firsts[usize::from(!slot.is_related())];
            match slot.class().map(|class| firsts.get(class)) {
                None => state.leader[var as usize] = GROUND,
                Some(Some(first)) => state.leader[var as usize] = *first,
                Some(None) => firsts.push(var),
            }
        }
        if !firsts[0].is_empty() {
            let args = firsts[0].iter().map(|var| smallvec![*var]).collect();
            state.constraints.push(Constraint::Apply(pattern.function, args));
        }
        state
    }

    fn close(&mut self, mut state: State, terms: &[Expr]) -> Option<Pattern> {
        state.propagate();
        let outputs = terms.iter().map(|term| match term {
            Expr::Var(var) => state.find(var.0),
            _ => match state.conjunction(term) {
                conjunction if conjunction.len() < 2 => {
                    conjunction.first().copied().unwrap_or(GROUND)
                }
                conjunction => {
                    let whole = state.add_variable();
                    state.constraints.push(Constraint::Equal(smallvec![whole], conjunction));
                    whole
                }
            },
        });
        let outputs: SmallVec<[u32; 16]> = outputs.collect();
        state.drop_dead_definitions(&outputs);
        Some(self.pattern(&mut [&mut state.constraints], &outputs, state.leader.len()))
    }

    fn join(&mut self, left: &Pattern, right: &Pattern) -> Pattern {
        // Terms that are equivalent on both sides are one class of the result.
        let pairs: Vec<(Slot, Slot)> =
            left.slots.iter().copied().zip(right.slots.iter().copied()).collect();
        let class = |pair: &(Slot, Slot)| match pairs.iter().position(|other| other == pair) {
            Some(first) if *pair != (Slot::GROUND, Slot::GROUND) => first as u32,
            _ => GROUND,
        };
        let outputs: Vec<u32> = pairs.iter().map(class).collect();
        let constraints = |pattern: &Pattern| {
            let mut constraints = Vec::new();
            let mut related = Vec::new();
            for (at, slot) in
                pattern.slots.iter().enumerate().filter(|(at, _)| outputs[*at] == *at as u32)
            {
                let own: Conjunction = smallvec![at as u32];
                match pattern.slots[..at].iter().position(|other| other == slot) {
                    _ if *slot == Slot::GROUND => {
                        constraints.push(Constraint::Equal(own, smallvec![]))
                    }
                    Some(first) => {
                        constraints.push(Constraint::Equal(own, smallvec![first as u32]))
                    }
                    None => related.extend(slot.is_related().then_some(own)),
                }
            }
            constraints.push(Constraint::Apply(pattern.function, related));
            constraints
        };
        self.pattern(
            &mut [&mut constraints(left), &mut constraints(right)],
            &outputs,
            outputs.len(),
        )
    }

    fn unify(&mut self, state: &mut State, left: &Expr, right: &Expr) -> bool {
        state.equate(state.conjunction(left), state.conjunction(right));
        true
    }

    fn combine(&mut self, state: &mut State, args: &[Expr], answer: &Pattern) -> bool {
        state.assume(answer, |state, at| state.conjunction(&args[at]));
        true
    }

    fn narrow(&mut self, state: &mut State, term: &Expr, is_ground: bool) -> bool {
        if is_ground {
            state.equate(state.conjunction(term), Conjunction::new());
        }
        true
    }

    fn value(&mut self, pattern: &Pattern, index: usize) -> bool {
        pattern.slots[index] == Slot::GROUND
    }

    fn describe(&mut self, pattern: &Pattern, names: &[String]) -> Description {
        let mode = |slot: &Slot| if *slot == Slot::GROUND { Mode::Ground } else { Mode::Any };
        let text = self.formulas.text(&self.functions, pattern, names);
        Description {
            text,
            args: pattern.slots.iter().map(mode).collect(),
            ..Description::default()
        }
    }

    fn fingerprint(&self, pattern: &Pattern) -> u64 {
        FxBuildHasher.hash_one((&pattern.slots, self.functions.diagram(pattern.function)))
    }

    fn set_simple(&mut self, is_simple: bool) {
        self.is_simple = is_simple;
    }

    fn take_overflow(&mut self) -> bool {
        std::mem::take(&mut self.has_overflowed)
    }
}
