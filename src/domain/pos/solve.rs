//! From constraints to one Boolean function over the variables that are wanted.

use std::rc::Rc;

use biodivine_lib_bdd::{Bdd, BddVariable, op_function};
use smallvec::{SmallVec, smallvec};

use super::diagram::{self, Factored, FunctionId, Functions, Slot};

/// Up to this many variables, a truth table in machine words is faster than a BDD.
const TABLE_VARIABLES: usize = 19;
/// How many of them the result may have.
const TABLE_RESULT_VARIABLES: usize = 16;
/// A constraint that would make a BDD larger than this is dropped.
const NODE_BUDGET: usize = 4_000;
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
    factored: Option<Rc<Factored>>,
    pub is_widened: bool,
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

    fn variables(&mut self) -> impl Iterator<Item = &mut u32> {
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
    let mut solved = Solved { position: SmallVec::new(), factored: None, is_widened: false };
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

    solved.position = position;
    solved.factored = if total <= TABLE_VARIABLES && kept <= TABLE_RESULT_VARIABLES {
        let table = in_words(functions, cases, kept, total);
        Some(functions.factor_table(&table, kept))
    } else {
        let bdd = (total <= VARIABLE_BUDGET)
            .then(|| in_diagrams(functions, cases, kept, total))
            .flatten();
        solved.is_widened = bdd.as_ref().is_none_or(|(_, is_exact)| !is_exact);
        bdd.map(|(diagram, _)| functions.factor(&diagram, kept))
    };
    solved
}

fn variables<'a>(cases: &'a mut [&mut [Constraint]]) -> impl Iterator<Item = &'a mut u32> {
    cases.iter_mut().flat_map(|constraints| constraints.iter_mut()).flat_map(Constraint::variables)
}

/// The truth table of the first `kept` of `total` variables. Variable 0 changes fastest, and a
/// table of fewer than six variables is repeated to fill its word.
fn in_words(
    functions: &Functions,
    cases: &[&mut [Constraint]],
    kept: usize,
    total: usize,
) -> SmallVec<[u64; 4]> {
    let mut table: SmallVec<[u64; 4]> = smallvec![0; 1 << kept.saturating_sub(6)];
    let (mut args, mut scratch) = (SmallVec::<[u64; 16]>::new(), SmallVec::<[u64; 64]>::new());
    let words = table.len();
    for index in 0..1usize << total.saturating_sub(6) {
        let variable = |var: &u32| match diagram::WORD_VARIABLES.get(*var as usize) {
            Some(word) => *word,
            None => 0u64.wrapping_sub((index >> (var - 6) & 1) as u64),
        };
        let all =
            |conjunction: &Conjunction| conjunction.iter().map(variable).fold(!0, |a, b| a & b);
        for constraints in cases {
            let mut holds = !table[index % words];
            // Equations come last and are the cheapest, so they go first.
            for constraint in constraints.iter().rev() {
                holds &= match constraint {
                    _ if holds == 0 => break,
                    Constraint::Equal(left, right) => !(all(left) ^ all(right)),
                    Constraint::Apply(function, conjunctions) => {
                        args.clear();
                        args.extend(conjunctions.iter().map(all));
                        functions.diagram(*function).evaluate(&args, &mut scratch)
                    }
                };
            }
            table[index % words] |= holds;
        }
    }
    for (var, high) in diagram::WORD_VARIABLES.iter().enumerate().skip(kept) {
        let either = (table[0] & high) >> (1 << var) | table[0] & !high;
        table[0] = either | either << (1 << var);
    }
    table
}

/// The function of the first `kept` of `total` variables, and whether it is exact. `None` if even
/// that is too large.
fn in_diagrams(
    functions: &Functions,
    cases: &mut [&mut [Constraint]],
    kept: usize,
    total: usize,
) -> Option<(diagram::Diagram, bool)> {
    let levels = levels(cases, kept, total);
    let all = |conjunction: &Conjunction| {
        diagram::conjunction(conjunction.iter().map(|var| levels[*var as usize]), total)
    };
    let mut is_exact = true;
    let mut any = diagram::constant(false, total);
    for constraints in cases.iter() {
        let mut holds = diagram::constant(true, total);
        for constraint in constraints.iter() {
            let constraint = match constraint {
                Constraint::Equal(left, right) => Some(all(left).iff(&all(right))),
                Constraint::Apply(function, args) => {
                    let args: Vec<Bdd> = args.iter().map(all).collect();
                    functions.diagram(*function).compose(&args, total, NODE_BUDGET)
                }
            };
            match constraint.and_then(|bdd| {
                Bdd::binary_op_with_limit(NODE_BUDGET, &holds, &bdd, op_function::and)
            }) {
                Some(both) => holds = both,
                None => is_exact = false,
            }
        }
        any = Bdd::binary_op_with_limit(NODE_BUDGET, &any, &holds, op_function::or)?;
    }
    for level in levels[kept..].iter().rev() {
        let level = BddVariable::from_index(*level);
        any = Bdd::fused_binary_flip_op_with_limit(
            NODE_BUDGET,
            (&any, None),
            (&any, Some(level)),
            None,
            op_function::or,
        )?;
    }
    Some((diagram::Diagram::of_bdd(&any, &levels[..kept]), is_exact))
}

/// The level of each variable in the BDDs. The kept ones stay in order; each other one goes next
/// to a kept one that it is constrained with, which keeps the diagrams small.
fn levels(cases: &mut [&mut [Constraint]], kept: usize, total: usize) -> Vec<usize> {
    let mut near: Vec<usize> = (0..total).collect();
    for constraint in cases.iter_mut().flat_map(|constraints| constraints.iter_mut().rev()) {
        let mut previous = 0;
        for var in constraint.variables().map(|var| *var as usize) {
            if near[var] >= kept {
                near[var] = previous;
            }
            previous = near[var];
        }
    }
    let mut order: Vec<usize> = (0..total).collect();
    order.sort_by_key(|var| near[*var]);
    let mut levels = vec![0; total];
    order.iter().enumerate().for_each(|(level, var)| levels[*var] = level);
    levels
}
