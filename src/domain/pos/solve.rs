//! From constraints to one Boolean function over the variables that are wanted.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::diagram::{Factored, FunctionId, Functions, Slot};
use super::{wide, words};

/// Up to this many variables, a truth table in machine words is faster than a BDD.
const TABLE_VARIABLES: usize = 19;
/// How many of them the result may have.
const TABLE_RESULT_VARIABLES: usize = 16;
/// With more variables than this, no constraint is looked at.
const VARIABLE_BUDGET: usize = 1_000;

/// Variables that are all true; sorted.
pub type Conjunction = SmallVec<[u32; 4]>;

#[derive(Debug)]
pub enum Constraint {
    Equal(Conjunction, Conjunction),
    /// A function holds of these arguments.
    Apply(FunctionId, Vec<Conjunction>),
}

/// What the constraints say of the wanted variables.
pub struct Solved {
    /// The position of each variable in `factored`.
    position: SmallVec<[u32; 32]>,
    factored: Option<Arc<Factored>>,
    pub has_overflowed: bool,
}

const ABSENT: u32 = u32::MAX;
const PRESENT: u32 = u32::MAX - 1;

impl Solved {
    /// `None` for a variable that no constraint mentions.
    pub fn slot(&self, var: u32) -> Option<Slot> {
        let position = *self.position.get(var as usize)?;
        self.factored.as_ref()?.slots.get(position as usize).copied()
    }

    pub fn function(&self) -> FunctionId {
        self.factored.as_ref().map_or(FunctionId::default(), |factored| factored.function)
    }
}

impl Constraint {
    fn conjunctions(&mut self) -> impl Iterator<Item = &mut Conjunction> {
        let (pair, args) = match self {
            Constraint::Equal(left, right) => (Some([left, right]), None),
            Constraint::Apply(_, args) => (None, Some(args)),
        };
        pair.into_iter().flatten().chain(args.into_iter().flatten())
    }

    pub fn variables(&mut self) -> impl Iterator<Item = &mut u32> {
        self.conjunctions().flatten()
    }
}

/// Projects the disjunction of `cases`, each a conjunction of constraints, onto `wanted`.
pub fn solve(
    functions: &mut Functions,
    cases: &mut [&mut [Constraint]],
    wanted: &[u32],
    count: usize,
) -> Solved {
    let mut solved = Solved { position: SmallVec::new(), factored: None, has_overflowed: false };
    if cases.iter().any(|constraints| constraints.is_empty()) {
        return solved;
    }
    // The wanted variables come first, in their order, so that the others are easy to drop.
    let mut position: SmallVec<[u32; 32]> = smallvec![ABSENT; count];
    variables(cases).for_each(|var| position[*var as usize] = PRESENT);
    let mut total = 0;
    let mut place = |var: u32| {
        if let Some(position @ &mut PRESENT) = position.get_mut(var as usize) {
            *position = total;
            total += 1;
        }
        total as usize
    };
    let kept = wanted.iter().fold(0, |_, var| place(*var));
    if kept == 0 {
        return solved;
    }
    let total = (0..count as u32).fold(0, |_, var| place(var));
    variables(cases).for_each(|var| *var = position[*var as usize]);

    solved.factored = if let Some(function) = unchanged(cases, kept) {
        Some(functions.whole(function, kept))
    } else if total <= TABLE_VARIABLES && kept <= TABLE_RESULT_VARIABLES {
        Some(functions.factor_table(&words::table(functions, cases, kept, total), kept))
    } else {
        let order: Vec<u32> = position.iter().copied().filter(|at| *at != ABSENT).collect();
        let found = (total <= VARIABLE_BUDGET)
            .then(|| wide::function(functions, cases, kept, &order))
            .flatten();
        solved.has_overflowed = found.as_ref().is_none_or(|(_, is_small)| !is_small);
        found.map(|(diagram, _)| functions.factor(&diagram, kept))
    };
    solved.position = position;
    solved
}

fn variables<'a>(cases: &'a mut [&mut [Constraint]]) -> impl Iterator<Item = &'a mut u32> {
    cases.iter_mut().flat_map(|constraints| constraints.iter_mut()).flat_map(Constraint::variables)
}

/// The function, if all that is known is that it holds of just the kept variables, in order. That
/// is so after each goal that has nothing to do with them.
fn unchanged(cases: &[&mut [Constraint]], kept: usize) -> Option<FunctionId> {
    let [[Constraint::Apply(function, args)]] = cases else { return None };
    (args.len() == kept && args.iter().zip(0..).all(|(arg, var)| arg[..] == [var]))
        .then_some(*function)
}
