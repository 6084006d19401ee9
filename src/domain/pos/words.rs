//! Constraints over few variables, solved as truth tables in machine words.

use smallvec::{SmallVec, smallvec};

use super::diagram::{Diagram, Functions};
use super::solve::{Conjunction, Constraint};

/// The truth tables of the six bits that number the places in a word.
const WORD_BITS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// Bit `n` of a table is the value for the assignment `n`, of which variable 0 is the highest bit.
/// A table of fewer than six variables is repeated to fill its word.
pub type Table = SmallVec<[u64; 8]>;

/// The table of the first `kept` of `total` variables.
pub fn table(
    functions: &Functions,
    cases: &[&mut [Constraint]],
    kept: usize,
    total: usize,
) -> Table {
    let mut table = match total {
        ..9 => in_blocks::<1>(functions, cases, kept, total),
        _ => in_blocks::<8>(functions, cases, kept, total),
    };
    for (bit, high) in WORD_BITS.iter().enumerate().skip(kept) {
        let either = (table[0] & high) >> (1 << bit) | table[0] & !high;
        table[0] = either | either << (1 << bit);
    }
    table
}

/// Goes through the assignments `N` words at a time. The variables that are not kept are the
/// highest bits, so that their words fall onto each other.
fn in_blocks<const N: usize>(
    functions: &Functions,
    cases: &[&mut [Constraint]],
    kept: usize,
    total: usize,
) -> Table {
    let mut table: Table = smallvec![0; 1 << kept.saturating_sub(6)];
    let last = table.len() - 1;
    let (mut variables, mut args, mut scratch) =
        ([[0u64; N]; 32], SmallVec::<[_; 16]>::new(), SmallVec::new());
    for start in (0..1usize << total.saturating_sub(6)).step_by(N) {
        for (var, block) in variables[..total].iter_mut().enumerate() {
            let bit = if var < kept { kept - 1 - var } else { var };
            *block = match WORD_BITS.get(bit) {
                Some(word) => [*word; N],
                None => std::array::from_fn(|at| {
                    0u64.wrapping_sub(((start + at) >> (bit - 6) & 1) as u64)
                }),
            };
        }
        let all = |conjunction: &Conjunction| {
            conjunction
                .iter()
                .fold([!0; N], |all, var| zip(all, variables[*var as usize], |a, b| a & b))
        };
        for constraints in cases {
            let mut holds: [u64; N] = std::array::from_fn(|at| !table[(start + at) & last]);
            // Equations come last and are the cheapest, so they go first.
            for constraint in constraints.iter().rev() {
                let own = match constraint {
                    _ if holds == [0; N] => break,
                    Constraint::Equal(left, right) => zip(all(left), all(right), |a, b| !(a ^ b)),
                    Constraint::Apply(function, conjunctions) => {
                        args.clear();
                        args.extend(conjunctions.iter().map(all));
                        evaluate(functions.diagram(*function), &args, &mut scratch)
                    }
                };
                holds = zip(holds, own, |a, b| a & b);
            }
            holds.iter().enumerate().for_each(|(at, word)| table[(start + at) & last] |= word);
        }
    }
    table
}

#[inline]
fn zip<const N: usize>(
    left: [u64; N],
    right: [u64; N],
    combine: impl Fn(u64, u64) -> u64,
) -> [u64; N] {
    std::array::from_fn(|at| combine(left[at], right[at]))
}

/// A function for a block of assignments at once, given a block for each variable.
#[inline]
fn evaluate<const N: usize>(
    diagram: &Diagram,
    args: &[[u64; N]],
    values: &mut SmallVec<[[u64; N]; 32]>,
) -> [u64; N] {
    let nodes = diagram.nodes();
    values.resize(values.len().max(nodes.len() + 2), [0; N]);
    let values = &mut values[..nodes.len() + 2];
    values[1] = [!0; N];
    for (at, node) in nodes.iter().enumerate() {
        let (test, high, low) =
            (&args[node.var as usize], &values[node.high as usize], &values[node.low as usize]);
        values[at + 2] = std::array::from_fn(|at| test[at] & high[at] | !test[at] & low[at]);
    }
    values[nodes.len() + 1]
}

/// The diagram of a table over `count` variables.
pub fn diagram(table: &[u64], count: usize) -> Diagram {
    Diagram::build(|builder| _ = halve(table, count, count, builder))
}

/// The node for a table over the last `left` of `count` variables.
fn halve(table: &[u64], left: usize, count: usize, builder: &mut super::diagram::Builder) -> u32 {
    if let constant @ (0 | u64::MAX) = table[0]
        && table.iter().all(|word| *word == constant)
    {
        return (constant & 1) as u32;
    }
    let within_word = WORD_BITS.get(left - 1).map(|high| {
        let (low, high, shift) = (table[0] & !high, table[0] & high, 1 << (left - 1));
        [low | low << shift, high | high >> shift]
    });
    let table = within_word.as_ref().map_or(table, |halves| halves);
    let (low, high) = table.split_at(table.len() / 2);
    let low_node = halve(low, left - 1, count, builder);
    let high_node = if low == high { low_node } else { halve(high, left - 1, count, builder) };
    builder.node(count - left, low_node, high_node)
}
