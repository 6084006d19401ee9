//! Interned Boolean functions, and the factoring out of ground and equivalent variables.

use std::rc::Rc;

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::domain::set::Set;
use crate::id::id;

/// The truth tables of the six variables that fit in a word.
pub const WORD_VARIABLES: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

id! {
    /// An interned function that depends on all its variables, and makes none of them true and no
    /// two equivalent. The default is the constant true.
    FunctionId
}

/// What a pattern says of one term: that it is ground, or to which class of equivalent terms it
/// belongs. Classes are numbered as they first occur, the related ones apart from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(u16);

impl Slot {
    pub const GROUND: Slot = Slot(u16::MAX);
    const UNRELATED: u16 = 1 << 15;

    pub fn unrelated(class: usize) -> Slot {
        Slot(Slot::UNRELATED | class as u16)
    }

    /// Whether its class is a variable of the pattern's function.
    pub fn is_related(self) -> bool {
        self.0 < Slot::UNRELATED
    }

    pub fn class(self) -> Option<usize> {
        (self != Slot::GROUND).then_some(usize::from(self.0 & !Slot::UNRELATED))
    }
}

/// A positive function as a slot for each variable, and the rest.
pub struct Factored {
    pub slots: Box<[Slot]>,
    pub function: FunctionId,
}

/// A reduced ordered decision diagram other than false, in a form that is quick to evaluate.
/// Node `n` has the number `n + 2`, after false and true; the root is the last.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Diagram(Vec<Decision>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Decision {
    var: u32,
    low: u32,
    high: u32,
}

pub struct Functions {
    diagrams: IndexSet<Diagram, FxBuildHasher>,
    /// The factoring of each truth table so far, by its number of variables.
    tables: Vec<FxHashMap<Box<[u64]>, Rc<Factored>>>,
}

impl Default for Functions {
    fn default() -> Functions {
        Functions { diagrams: [Diagram::default()].into_iter().collect(), tables: Vec::new() }
    }
}

impl Functions {
    pub fn diagram(&self, function: FunctionId) -> &Diagram {
        &self.diagrams[function.index()]
    }

    pub fn factor_table(&mut self, table: &[u64], count: usize) -> Rc<Factored> {
        self.tables.resize_with(self.tables.len().max(count + 1), FxHashMap::default);
        if let Some(factored) = self.tables[count].get(table) {
            return factored.clone();
        }
        let factored = self.factor(&Diagram::of_table(table, count), count);
        self.tables[count].insert(table.into(), factored.clone());
        factored
    }

    pub fn factor(&mut self, diagram: &Diagram, count: usize) -> Rc<Factored> {
        let leaders = diagram.leaders(count);
        let rest = diagram.rebuilt(|var| (leaders[var] == Some(var)).then_some(var));
        let support: Set = rest.0.iter().map(|node| node.var as usize).collect();
        let mut slots = vec![Slot::GROUND; count];
        let (mut related, mut unrelated) = (0, 0);
        for (var, leader) in leaders.iter().enumerate() {
            match *leader {
                None => {}
                Some(leader) if leader < var => slots[var] = slots[leader],
                Some(_) if support.contains(var) => {
                    (slots[var], related) = (Slot(related), related + 1)
                }
                Some(_) => (slots[var], unrelated) = (Slot::unrelated(unrelated), unrelated + 1),
            }
        }
        let rest = rest.rebuilt(|var| slots[var].class());
        let function = FunctionId::new(self.diagrams.insert_full(rest).0);
        Rc::new(Factored { slots: slots.into(), function })
    }
}

/// Makes each node once.
#[derive(Default)]
struct Builder(IndexSet<Decision, FxBuildHasher>);

impl Builder {
    fn node(&mut self, var: usize, low: u32, high: u32) -> u32 {
        if low == high {
            return low;
        }
        self.0.insert_full(Decision { var: var as u32, low, high }).0 as u32 + 2
    }

    fn finish(self) -> Diagram {
        Diagram(self.0.into_iter().collect())
    }
}

impl Diagram {
    fn root(&self) -> u32 {
        self.0.len() as u32 + 1
    }

    /// The function for 64 assignments at once, given a word for each variable.
    #[inline]
    pub fn evaluate(&self, args: &[u64], values: &mut SmallVec<[u64; 64]>) -> u64 {
        values.resize(values.len().max(self.0.len() + 2), 0);
        let values = &mut values[..self.0.len() + 2];
        (values[0], values[1]) = (0, !0);
        for (at, node) in self.0.iter().enumerate() {
            let test = args[node.var as usize];
            values[at + 2] = test & values[node.high as usize] | !test & values[node.low as usize];
        }
        values[self.root() as usize]
    }

    /// The function of the given BDDs, unless it is larger than `budget` on the way.
    pub fn compose(&self, args: &[Bdd], total: usize, budget: usize) -> Option<Bdd> {
        let mut values = vec![constant(false, total), constant(true, total)];
        for node in &self.0 {
            let (high, low) = (&values[node.high as usize], &values[node.low as usize]);
            let value = Bdd::if_then_else(&args[node.var as usize], high, low);
            values.push(Some(value).filter(|value| value.size() <= budget)?);
        }
        values.pop()
    }

    pub fn to_bdd(&self, count: usize) -> Bdd {
        let pointer = |node: u32| BddPointer::from_index(node as usize);
        let nodes = self.0.iter().map(|node| {
            BddNode::mk_node(
                BddVariable::from_index(node.var as usize),
                pointer(node.low),
                pointer(node.high),
            )
        });
        bdd(nodes, count)
    }

    /// `levels` are the BDD's variables that occur, in order.
    pub fn of_bdd(bdd: &Bdd, levels: &[usize]) -> Diagram {
        let nodes = bdd.pointers().skip(2).map(|node| Decision {
            var: levels.partition_point(|level| *level < bdd.var_of(node).to_index()) as u32,
            low: bdd.low_link_of(node).to_index() as u32,
            high: bdd.high_link_of(node).to_index() as u32,
        });
        Diagram(nodes.collect())
    }

    /// Halves the table variable by variable, from the last, keeping each distinct node once.
    fn of_table(table: &[u64], count: usize) -> Diagram {
        fn build(
            table: &[u64],
            count: usize,
            var: usize,
            assignment: usize,
            builder: &mut Builder,
        ) -> u32 {
            if var == count {
                return (table[assignment / 64] >> (assignment % 64) & 1) as u32;
            }
            // A branch without models, which most are, is seen without walking it.
            let (step, bit) = (1 << var.saturating_sub(6), assignment % 64);
            let fixed = |(at, word): (usize, &u64)| if bit >> at & 1 == 1 { *word } else { !word };
            let mask =
                WORD_VARIABLES.iter().enumerate().take(var).map(fixed).fold(!0, |a, b| a & b);
            let mut words = table[assignment / 64..].iter().step_by(step);
            if words.clone().all(|word| word & mask == 0) {
                return 0;
            }
            if words.all(|word| word & mask == mask) {
                return 1;
            }
            let low = build(table, count, var + 1, assignment, builder);
            let high = build(table, count, var + 1, assignment | 1 << var, builder);
            builder.node(var, low, high)
        }
        let mut builder = Builder::default();
        build(table, count, 0, 0, &mut builder);
        builder.finish()
    }

    /// For each variable, the first that it is equivalent to, or `None` if it is always true.
    fn leaders(&self, count: usize) -> Vec<Option<usize>> {
        let all: Set = (0..count).collect();
        // For each node, the variables that all its models make true, and those they make false.
        let mut fixed = vec![(all.clone(), all.clone()), Default::default()];
        // For each variable, those that follow it at every node that tests it.
        let mut followers = vec![all; count];
        let level = |node: u32| {
            self.0.get((node as usize).wrapping_sub(2)).map_or(count, |node| node.var as usize)
        };
        let mut skipped: Set = (0..level(self.root())).collect();
        for node in &self.0 {
            let var = node.var as usize;
            let (low, high) = (&fixed[node.low as usize], &fixed[node.high as usize]);
            followers[var] = followers[var].intersection(&high.0).intersection(&low.1);
            let (mut always, mut never) =
                (low.0.intersection(&high.0), low.1.intersection(&high.1));
            match (node.low, node.high) {
                (0, _) => always.insert(var),
                (_, 0) => never.insert(var),
                _ => {}
            }
            fixed.push((always, never));
            for child in [node.low, node.high].into_iter().filter(|child| *child != 0) {
                (var + 1..level(child)).for_each(|between| skipped.insert(between));
            }
        }
        let always = &fixed[self.root() as usize].0;
        let mut leaders: Vec<_> =
            (0..count).map(|var| (!always.contains(var)).then_some(var)).collect();
        for var in (0..count).filter(|var| !skipped.contains(*var)) {
            if leaders[var] == Some(var) {
                followers[var]
                    .iter()
                    .filter(|other| *other > var)
                    .for_each(|other| leaders[other] = Some(var));
            }
        }
        leaders
    }

    /// The diagram with its variables renamed in order, and its nodes in canonical order. A
    /// variable without a new name must be determined by those above it.
    fn rebuilt(&self, rename: impl Fn(usize) -> Option<usize>) -> Diagram {
        let mut builder = Builder::default();
        let mut new: Vec<Option<u32>> = vec![None; self.0.len() + 2];
        (new[0], new[1]) = (Some(0), Some(1));
        let mut pending = vec![self.root()];
        while let Some(&at) = pending.last() {
            let Some(node) =
                self.0.get((at as usize).wrapping_sub(2)).filter(|_| new[at as usize].is_none())
            else {
                pending.pop();
                continue;
            };
            match (new[node.low as usize], new[node.high as usize]) {
                (None, _) => pending.push(node.low),
                (_, None) => pending.push(node.high),
                (Some(low), Some(high)) => {
                    let renamed = rename(node.var as usize).map(|var| builder.node(var, low, high));
                    new[at as usize] = Some(renamed.unwrap_or(low.max(high)));
                }
            }
        }
        builder.finish()
    }
}

pub fn constant(value: bool, count: usize) -> Bdd {
    let truth = bdd([], count);
    if value { truth } else { truth.not() }
}

/// The conjunction of some of `count` variables.
pub fn conjunction(variables: impl Iterator<Item = usize>, count: usize) -> Bdd {
    let mut variables: Vec<usize> = variables.collect();
    variables.sort_unstable();
    let nodes = variables.iter().rev().zip(1..).map(|(var, below)| {
        BddNode::mk_node(
            BddVariable::from_index(*var),
            BddPointer::zero(),
            BddPointer::from_index(below),
        )
    });
    bdd(nodes, count)
}

fn bdd(nodes: impl IntoIterator<Item = BddNode>, count: usize) -> Bdd {
    let terminals = [BddNode::mk_zero(count as u16), BddNode::mk_one(count as u16)];
    let nodes: Vec<BddNode> = terminals.into_iter().chain(nodes).collect();
    Bdd::from_nodes(&nodes).expect("the nodes are ordered, and link only to earlier ones")
}
