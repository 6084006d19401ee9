//! Interned Boolean functions, and the factoring out of ground and equivalent variables.

use std::sync::Arc;

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::domain::set::Set;
use crate::id::id;
use crate::interner::Interner;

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
pub struct Decision {
    pub var: u32,
    pub low: u32,
    pub high: u32,
}

#[derive(Clone)]
pub struct Functions {
    diagrams: Interner<Diagram>,
    /// The factoring of each truth table so far, by its number of variables.
    tables: Vec<FxHashMap<Box<[u64]>, Arc<Factored>>>,
}

impl Default for Functions {
    fn default() -> Functions {
        let mut diagrams = Interner::default();
        diagrams.intern(Diagram::default());
        Functions { diagrams, tables: Vec::new() }
    }
}

impl Functions {
    pub fn diagram(&self, function: FunctionId) -> &Diagram {
        &self.diagrams[function.index()]
    }

    /// An interned function of `count` variables, from which nothing more can be factored.
    pub fn whole(&self, function: FunctionId, count: usize) -> Arc<Factored> {
        Arc::new(Factored { slots: (0..count as u16).map(Slot).collect(), function })
    }

    pub fn factor_table(&mut self, table: &[u64], count: usize) -> Arc<Factored> {
        self.tables.resize_with(self.tables.len().max(count + 1), FxHashMap::default);
        if let Some(factored) = self.tables[count].get(table) {
            return factored.clone();
        }
        let factored = self.factor(&super::words::diagram(table, count), count);
        self.tables[count].insert(table.into(), factored.clone());
        factored
    }

    pub fn factor(&mut self, diagram: &Diagram, count: usize) -> Arc<Factored> {
        let leaders = diagram.leaders(count);
        // The others are determined by those above them, so one of their branches is false.
        let rest = diagram.rebuilt(|var| (leaders[var] == Some(var)).then_some(var), u32::max);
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
        let rest = rest.rebuilt(|var| slots[var].class(), u32::max);
        let function = FunctionId::new(self.diagrams.intern(rest));
        Arc::new(Factored { slots: slots.into(), function })
    }
}

/// Makes each node once.
#[derive(Default)]
pub struct Builder(IndexSet<Decision, FxBuildHasher>);

impl Builder {
    pub fn node(&mut self, var: usize, low: u32, high: u32) -> u32 {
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

    pub fn nodes(&self) -> &[Decision] {
        &self.0
    }

    /// The diagram whose root is the last node made.
    pub fn build(make: impl FnOnce(&mut Builder)) -> Diagram {
        let mut builder = Builder::default();
        make(&mut builder);
        builder.finish()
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

    /// The diagram with its variables renamed in order, and its nodes in canonical order. Where a
    /// variable has no new name, `choose` picks its low or its high branch.
    pub fn rebuilt(
        &self,
        rename: impl Fn(usize) -> Option<usize>,
        choose: fn(u32, u32) -> u32,
    ) -> Diagram {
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
            let var = rename(node.var as usize);
            let branches = if var.is_some() {
                [node.low, node.high]
            } else {
                [choose(node.low, node.high); 2]
            };
            match branches.map(|branch| new[branch as usize]) {
                [None, _] => pending.push(branches[0]),
                [_, None] => pending.push(branches[1]),
                [Some(low), Some(high)] => {
                    new[at as usize] = Some(builder.node(var.unwrap_or(0), low, high))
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
