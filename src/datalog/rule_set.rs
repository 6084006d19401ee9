//! Rules, indexed by the relations that they read.

use crate::id::id;

id! {
    /// A table of a rule set.
    TableId => Table
}

/// Some relations with the same keys.
#[derive(Clone, Copy)]
pub struct Table {
    /// How many relations.
    pub width: u32,
    /// What each key adds to the [`super::Effort`].
    pub cost: u32,
    /// Work on tables of lower rank is done first. Any ranking gives the same result; one in which
    /// a table comes after those that it is joined with gives it with least waste.
    pub rank: u32,
    /// Its values wait for [`super::Evaluation::release`] before the right of a join sees them.
    pub holds_back: bool,
}

/// A column of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Relation {
    pub table: TableId,
    pub column: u32,
}

/// `head :- body`, with a function that makes the head's columns from the body's.
#[derive(Clone, Copy)]
pub struct Rule<F> {
    pub head: Relation,
    pub function: F,
    pub body: Body,
}

/// The relations that a rule reads.
#[derive(Clone, Copy)]
pub enum Body {
    /// `head(map(default, default)).`
    Fact,
    /// `head(map(K, V)) :- body(K, V).`
    Copy(Relation),
    /// `head(K, combine(V, W)) :- left(K, V), right(lookup(K, V), W).`
    Join(Relation, Relation),
}

/// Rules over some tables.
pub struct RuleSet<F> {
    pub tables: Vec<Table>,
    /// The facts, and then the other rules by the relation that they read first.
    pub rules: Vec<Rule<F>>,
    /// For each table, the number of its first relation.
    firsts: Vec<u32>,
    /// For each relation, where the rules that read it first start, and whether any reads it second.
    readers: Vec<(u32, bool)>,
}

impl<F: Copy> RuleSet<F> {
    pub fn new(tables: Vec<Table>, mut rules: Vec<Rule<F>>) -> RuleSet<F> {
        let mut count = 0;
        let firsts = tables.iter().map(|table| {
            count += table.width;
            count - table.width
        });
        let firsts: Vec<u32> = firsts.collect();
        let number = |it: Relation| (firsts[it.table.index()] + it.column) as usize;
        let first_read = |rule: &Rule<F>| match rule.body {
            Body::Fact => None,
            Body::Copy(first) | Body::Join(first, _) => Some(number(first)),
        };
        rules.sort_by_key(first_read);
        let mut readers = vec![(0, false); count as usize + 1];
        for rule in &rules {
            readers[first_read(rule).map_or(0, |first| first + 1)].0 += 1;
            if let Body::Join(_, second) = rule.body {
                readers[number(second)].1 = true;
            }
        }
        (1..readers.len()).for_each(|at| readers[at].0 += readers[at - 1].0);
        RuleSet { tables, rules, firsts, readers }
    }

    pub(super) fn facts(&self) -> &[Rule<F>] {
        &self.rules[..self.readers[0].0 as usize]
    }

    /// The positions of the rules that read a relation first, and whether any reads it second.
    pub(super) fn readers(&self, relation: Relation) -> (std::ops::Range<u32>, bool) {
        let number = (self.firsts[relation.table.index()] + relation.column) as usize;
        let (start, is_joined) = self.readers[number];
        (start..self.readers[number + 1].0, is_joined)
    }
}
