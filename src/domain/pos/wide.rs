//! Constraints over many variables, solved as BDDs, up to a budget.

use biodivine_lib_bdd::{Bdd, BddVariable, op_function};

use super::diagram::{self, Diagram, Functions};
use super::solve::{Conjunction, Constraint};

/// A larger BDD counts as an overflow.
const NODES: usize = 4_000;
/// A constraint that would make a BDD larger than this is dropped. The margin is for the solvers
/// that follow a plan: on their way to its fixpoint they meet other states than it was made by.
const NODE_BUDGET: usize = 8 * NODES;

/// The function of the first `kept` variables, and whether it came without an overflow; `None` if
/// even an inexact one is too large. `order` has all the variables, as the state has them.
pub fn function(
    functions: &Functions,
    cases: &[&mut [Constraint]],
    kept: usize,
    order: &[u32],
) -> Option<(Diagram, bool)> {
    let (total, levels) = (order.len(), levels(cases, order));
    let at_levels = |conjunction: &Conjunction| {
        conjunction.iter().map(|var| levels[*var as usize]).collect::<Vec<usize>>()
    };
    let all = |conjunction| diagram::conjunction(at_levels(conjunction).into_iter(), total);
    let mut is_small = true;
    let mut any = diagram::constant(false, total);
    for constraints in cases {
        let mut holds = diagram::constant(true, total);
        for constraint in constraints.iter() {
            let constraint = match constraint {
                Constraint::Equal(left, right) => Some(all(left).iff(&all(right))),
                Constraint::Apply(function, args) => applied(
                    functions.diagram(*function),
                    &args.iter().map(at_levels).collect::<Vec<_>>(),
                    total,
                ),
            };
            match constraint.and_then(|bdd| {
                Bdd::binary_op_with_limit(NODE_BUDGET, &holds, &bdd, op_function::and)
            }) {
                Some(both) => holds = both,
                None => is_small = false,
            }
            is_small &= holds.size() <= NODES;
        }
        any = Bdd::binary_op_with_limit(NODE_BUDGET, &any, &holds, op_function::or)?;
        is_small &= any.size() <= NODES;
    }
    for level in levels[kept..].iter().rev().map(|level| BddVariable::from_index(*level)) {
        any = Bdd::fused_binary_flip_op_with_limit(
            NODE_BUDGET,
            (&any, None),
            (&any, Some(level)),
            None,
            op_function::or,
        )?;
        is_small &= any.size() <= NODES;
    }

    // The kept variables are wanted in their own order.
    let mut by_level: Vec<usize> = (0..kept).collect();
    by_level.sort_unstable_by_key(|var| levels[*var]);
    let sorted: Vec<usize> = by_level.iter().map(|var| levels[*var]).collect();
    let places: Vec<Vec<usize>> = by_level.into_iter().map(|var| vec![var]).collect();
    let reordered = applied(&Diagram::of_bdd(&any, &sorted), &places, kept)?;
    is_small &= reordered.size() <= NODES;
    Some((Diagram::of_bdd(&reordered, &Vec::from_iter(0..kept)), is_small))
}

/// A function of conjunctions of variables.
fn applied(function: &Diagram, args: &[Vec<usize>], total: usize) -> Option<Bdd> {
    let variables: Vec<usize> = args.iter().flatten().copied().collect();
    if args.iter().all(|arg| arg.len() <= 1) && variables.is_sorted_by(|a, b| a < b) {
        return Some(
            function.rebuilt(|var| args[var].first().copied(), |_, high| high).to_bdd(total),
        );
    }
    let args: Vec<Bdd> =
        args.iter().map(|arg| diagram::conjunction(arg.iter().copied(), total)).collect();
    let mut values = vec![diagram::constant(false, total), diagram::constant(true, total)];
    for node in function.nodes() {
        let (high, low) = (&values[node.high as usize], &values[node.low as usize]);
        let value = Bdd::if_then_else(&args[node.var as usize], high, low);
        values.push(Some(value).filter(|value| value.size() <= NODE_BUDGET)?);
    }
    values.pop()
}

/// The level of each variable. The state's order is kept, since its own function is the largest
/// one; but a variable that is new goes next to the last one that it is constrained with.
fn levels(cases: &[&mut [Constraint]], order: &[u32]) -> Vec<usize> {
    let mut near = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, var)| near[*var as usize] = rank);
    let ranks = near.clone();
    let mut is_placed = vec![false; order.len()];
    for constraint in cases.iter().flat_map(|constraints| constraints.iter()) {
        match constraint {
            Constraint::Equal(left, right) if left.len() == 1 && !is_placed[left[0] as usize] => {
                near[left[0] as usize] =
                    right.iter().map(|var| near[*var as usize]).max().unwrap_or(0);
            }
            Constraint::Equal(..) => {}
            Constraint::Apply(_, args) => {
                args.iter().flatten().for_each(|var| is_placed[*var as usize] = true)
            }
        }
    }
    let mut sorted: Vec<usize> = (0..order.len()).collect();
    sorted.sort_unstable_by_key(|var| (near[*var], ranks[*var]));
    let mut levels = vec![0; order.len()];
    sorted.iter().enumerate().for_each(|(level, var)| levels[*var] = level);
    levels
}
