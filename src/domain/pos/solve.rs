//! From constraints to one Boolean function over the variables that are wanted.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::diagram::{Factored, FunctionId, Functions, Slot};
use super::{wide, words};

/// Up to this many variables, a truth table in machine words is faster than a BDD.
const TABLE_VARIABLES: usize = 19;
/// How many of them the result may have.
const TABLE_RESULT_VARIABLES: usize = 16;
/// With more variables than this, no constraint is looked at.
const VARIABLE_BUDGET: usize = 1_000;
/// With fewer, solving is quicker than looking the solution up.
const REMEMBERED_VARIABLES: usize = 10;

/// The large problems that have been solved. Variants that differ only in their types pose the same.
#[derive(Clone, Default)]
pub struct Solutions(FxHashMap<Box<[u32]>, Solution>);

/// The function, unless it was given up; and whether it has overflowed.
type Solution = (Option<Arc<Factored>>, bool);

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
    solutions: &mut Solutions,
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

    let order = || Vec::from_iter(position.iter().copied().filter(|at| *at != ABSENT));
    let is_table = total <= TABLE_VARIABLES && kept <= TABLE_RESULT_VARIABLES;
    let compute = |functions: &mut Functions| {
        if is_table {
            let table = words::table(functions, cases, kept, total);
            return (Some(functions.factor_table(&table, kept)), false);
        }
        let found = (total <= VARIABLE_BUDGET)
            .then(|| wide::function(functions, cases, kept, &order()))
            .flatten();
        let has_overflowed = found.as_ref().is_none_or(|(_, is_small)| !is_small);
        (found.map(|(diagram, _)| functions.factor(&diagram, kept)), has_overflowed)
    };
    (solved.factored, solved.has_overflowed) = match unchanged(cases, kept) {
        Some(function) => (Some(functions.whole(function, kept)), false),
        None if total < REMEMBERED_VARIABLES => compute(functions),
        None => {
            let mut key = spelling(cases, kept, total);
            key.extend((!is_table).then(order).into_iter().flatten());
            let known = solutions.0.entry(key.into()).or_insert_with(|| compute(functions));
            known.clone()
        }
    };
    solved.position = position;
    solved
}

/// Words that only equal problems have in common.
fn spelling(cases: &[&mut [Constraint]], kept: usize, total: usize) -> Vec<u32> {
    let mut words = Vec::with_capacity(64);
    words.extend([kept, total, cases.len()].map(|count| count as u32));
    let spell = |words: &mut Vec<u32>, conjunction: &Conjunction| {
        words.push(conjunction.len() as u32);
        words.extend_from_slice(conjunction);
    };
    for constraints in cases {
        words.push(constraints.len() as u32);
        for constraint in constraints.iter() {
            match constraint {
                Constraint::Equal(left, right) => {
                    words.push(ABSENT);
                    [left, right].into_iter().for_each(|side| spell(&mut words, side));
                }
                Constraint::Apply(function, args) => {
                    words.extend([function.0, args.len() as u32]);
                    args.iter().for_each(|arg| spell(&mut words, arg));
                }
            }
        }
    }
    words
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
