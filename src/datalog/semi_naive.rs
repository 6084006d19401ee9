//! Semi-naive evaluation on datafrog.
//!
//! Only new values fire rules, and a value that has been superseded stops firing them. All joins
//! go through two datafrog variables, keyed by the cell that is read: `Iteration::changed` visits
//! every variable, so one for each relation would make each round as costly as the rules are many.
//!
//! The order of the work depends on the rules and on what they give, and never on how keys or
//! values compare.
//!
//! It ends because each key's values only grow, in a lattice without infinite ascending chains,
//! and each growth leads to finitely many tasks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use datafrog::{Iteration, Variable};

use super::{Body, Interpretation, Model, Relation, Rule, RuleSet, TableId};
use crate::keyed::{Keyed, RowId};

/// What an evaluation has taken so far.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// Of its rows; see [`super::Table::cost`].
    pub cost: usize,
    /// How often a value has fired its rules, or a pair of values a join.
    pub tasks: usize,
}

/// A value in a cell.
#[derive(Clone, Copy)]
struct Fact<V> {
    row: RowId,
    column: u32,
    value: V,
}

impl<V: Copy + Eq + Default> Fact<V> {
    /// Whether no greater value has superseded it.
    fn holds<K: Copy + Eq + std::hash::Hash>(&self, model: &Model<K, V>) -> bool {
        model.facts.get(self.row, self.column as usize).contains(&self.value)
    }
}

/// Something to be done once all work of lower rank is.
#[derive(Clone, Copy)]
enum Task<V> {
    /// Fire the rules that read a new value.
    Delta(Fact<V>),
    /// Fire a join rule on an ask and an offer that datafrog has paired.
    Match(u32, u32),
}

/// The number of a cell on the right of a join, and a position among the asks or the offers.
type Tuple = (u32, u32);

/// An evaluation that can be given more facts, and go on. One can serve many rule sets in turn.
pub struct Evaluation<K, V> {
    pub model: Model<K, V>,
    pub effort: Effort,
    /// The tasks of each rank, and the ranks that have some.
    tasks: Vec<Vec<Task<V>>>,
    agenda: BinaryHeap<Reverse<u32>>,
    /// The facts that have reached the left of a join, each with its rule, and the right of one.
    asks: Vec<(u32, Fact<V>)>,
    offers: Vec<Fact<V>>,
    /// How many pairs with a superseded value datafrog has made since those were last taken out.
    idle_pairs: usize,
    /// The offers that wait for [`Evaluation::release`], with their rows.
    held_back: BinaryHeap<(RowId, u32)>,
    /// The asks and the offers that datafrog is to see next.
    new: [Vec<Tuple>; 2],
    iteration: Iteration,
    asking: Variable<Tuple>,
    offered: Variable<Tuple>,
    fired: Variable<()>,
}

/// The least model of the rules.
pub fn semi_naive<I: Interpretation>(
    set: &RuleSet<I::Function>,
    interpretation: &mut I,
) -> Model<I::Key, I::Value> {
    let mut evaluation = Evaluation::default();
    evaluation.start(set, interpretation);
    while evaluation.run(set, interpretation, |_| false) && evaluation.release(set) {}
    evaluation.model
}

impl<K, V> Default for Evaluation<K, V> {
    fn default() -> Self {
        let mut iteration = Iteration::new();
        Evaluation {
            model: Model { facts: Keyed::default(), rounds: 0 },
            effort: Effort::default(),
            tasks: Vec::new(),
            agenda: BinaryHeap::new(),
            asks: Vec::new(),
            offers: Vec::new(),
            idle_pairs: 0,
            held_back: BinaryHeap::new(),
            new: Default::default(),
            // The model has removed the duplicates already.
            asking: iteration.variable_indistinct(""),
            offered: iteration.variable_indistinct(""),
            fired: iteration.variable_indistinct(""),
            iteration,
        }
    }
}

impl<K: Copy + Eq + std::hash::Hash + Default, V: Copy + Eq + Default> Evaluation<K, V> {
    /// Starts anew, from the facts among some rules.
    pub fn start<I>(&mut self, set: &RuleSet<I::Function>, interpretation: &mut I)
    where
        I: Interpretation<Key = K, Value = V>,
    {
        self.model.facts.clear();
        (self.model.rounds, self.effort) = (0, Effort::default());
        self.tasks.iter_mut().for_each(Vec::clear);
        self.agenda.clear();
        self.asks.clear();
        self.offers.clear();
        self.idle_pairs = 0;
        self.held_back.clear();
        self.new.iter_mut().for_each(Vec::clear);
        for variable in [&self.asking, &self.offered] {
            variable.stable.borrow_mut().clear();
            variable.recent.borrow_mut().elements.clear();
        }
        for rule in set.facts() {
            if let Some((key, value)) =
                interpretation.map(rule.function, K::default(), V::default())
            {
                self.insert(set, interpretation, rule.head, key, value);
            }
        }
    }

    /// Adds a fact. What follows from it is found by the next [`Evaluation::run`].
    pub fn insert<I>(
        &mut self,
        set: &RuleSet<I::Function>,
        interpretation: &mut I,
        relation: Relation,
        key: K,
        value: V,
    ) where
        I: Interpretation<Key = K, Value = V>,
    {
        let row = self.row(set, relation.table, key);
        self.derive(set, interpretation, relation, row, value);
    }

    /// Finds all that follows, but for what is held back. False if it has given up, since that
    /// `is_too_much`.
    pub fn run<I>(
        &mut self,
        set: &RuleSet<I::Function>,
        interpretation: &mut I,
        is_too_much: impl Fn(Effort) -> bool,
    ) -> bool
    where
        I: Interpretation<Key = K, Value = V>,
    {
        while let Some(Reverse(rank)) = self.agenda.pop() {
            // The oldest task goes first, so that the rules of one relation all have their say
            // before it is read.
            let mut done = 0;
            while let Some(&task) = self.tasks[rank as usize].get(done) {
                if is_too_much(self.effort) {
                    return false;
                }
                self.perform(set, interpretation, task);
                (done, self.effort.tasks) = (done + 1, self.effort.tasks + 1);
            }
            self.tasks[rank as usize].clear();
            self.join(set);
        }
        !is_too_much(self.effort)
    }

    /// Lets the joins see values that were held back: those of the latest row that has some. False if
    /// there are none. Meanwhile the rows before it collect what they can, and so fire less often.
    pub fn release<F>(&mut self, set: &RuleSet<F>) -> bool {
        let mut released = None;
        while let Some(&(row, offer)) =
            self.held_back.peek().filter(|it| released.is_none_or(|row| row == it.0))
        {
            self.held_back.pop();
            if self.offers[offer as usize].holds(&self.model) {
                self.offer(offer);
                released = Some(row);
            }
        }
        self.join(set);
        released.is_some()
    }

    fn offer(&mut self, offer: u32) {
        let Fact { row, column, .. } = self.offers[offer as usize];
        self.new[1].push((self.model.facts.number(row, column as usize) as u32, offer));
    }

    /// head(Key, combine(Left, Right)) :- asking(Cell, (Rule, Key, Left)), offered(Cell, Right).
    fn join<F>(&mut self, set: &RuleSet<F>) {
        if self.offers.is_empty() || self.new.iter().all(Vec::is_empty) {
            return;
        }
        self.forget_superseded();
        let Evaluation { asking, offered, fired, new, asks, offers, tasks, agenda, .. } = self;
        for (variable, new) in [&*asking, &*offered].into_iter().zip(new) {
            variable.insert(new.drain(..).collect());
        }
        self.iteration.changed();
        self.model.rounds += 1;
        fired.from_join(&*asking, &*offered, |_, &ask, &offer| {
            let ((rule, left), right) = (asks[ask as usize], offers[offer as usize]);
            if left.holds(&self.model) && right.holds(&self.model) {
                let rank = set.tables[set.rules[rule as usize].head.table].rank;
                schedule(tasks, agenda, rank, Task::Match(ask, offer));
            } else {
                self.idle_pairs += 1;
            }
        });
    }

    /// Each new value would be paired with all the old ones on the other side. They are taken out once
    /// that has cost as much as it does to look for them.
    fn forget_superseded(&mut self) {
        let size =
            |it: &Variable<Tuple>| it.stable.borrow().iter().map(|it| it.len()).sum::<usize>();
        if self.idle_pairs == 0 || self.idle_pairs <= size(&self.asking) + size(&self.offered) {
            return;
        }
        self.idle_pairs = 0;
        for batch in self.asking.stable.borrow_mut().iter_mut() {
            batch.elements.retain(|(_, ask)| self.asks[*ask as usize].1.holds(&self.model));
        }
        for batch in self.offered.stable.borrow_mut().iter_mut() {
            batch.elements.retain(|(_, offer)| self.offers[*offer as usize].holds(&self.model));
        }
    }

    fn perform<I>(&mut self, set: &RuleSet<I::Function>, interpretation: &mut I, task: Task<V>)
    where
        I: Interpretation<Key = K, Value = V>,
    {
        match task {
            Task::Delta(fact) if fact.holds(&self.model) => self.fire(set, interpretation, fact),
            Task::Delta(_) => {}
            Task::Match(ask, offer) => {
                let ((rule, left), right) = (self.asks[ask as usize], self.offers[offer as usize]);
                let Rule { head, function, .. } = set.rules[rule as usize];
                if left.holds(&self.model)
                    && right.holds(&self.model)
                    && let Some(value) = interpretation.combine(function, left.value, right.value)
                {
                    let row =
                        self.row_near(set, left.row, head.table, self.model.facts.key(left.row).1);
                    self.derive(set, interpretation, head, row, value);
                }
            }
        }
    }

    fn fire<I>(&mut self, set: &RuleSet<I::Function>, interpretation: &mut I, fact: Fact<V>)
    where
        I: Interpretation<Key = K, Value = V>,
    {
        let (table, key) = self.model.facts.key(fact.row);
        let (rules, is_joined) = set.readers(Relation { table, column: fact.column });
        if is_joined {
            let offer = self.offers.len() as u32;
            self.offers.push(fact);
            match set.tables[table].holds_back {
                true => self.held_back.push((fact.row, offer)),
                false => self.offer(offer),
            }
        }
        for number in rules {
            let Rule { head, function, body } = set.rules[number as usize];
            if let Body::Join(_, right) = body {
                let Some(asked) = interpretation.lookup(function, key, fact.value) else {
                    continue;
                };
                let row = self.row(set, right.table, asked);
                let cell = self.model.facts.number(row, right.column as usize);
                self.new[0].push((cell as u32, self.asks.len() as u32));
                self.asks.push((number, fact));
            } else if let Some((key, value)) = interpretation.map(function, key, fact.value) {
                let row = self.row_near(set, fact.row, head.table, key);
                self.derive(set, interpretation, head, row, value);
            }
        }
    }

    fn derive<I>(
        &mut self,
        set: &RuleSet<I::Function>,
        interpretation: &mut I,
        relation: Relation,
        row: RowId,
        value: V,
    ) where
        I: Interpretation<Key = K, Value = V>,
    {
        let Relation { table, column } = relation;
        let held = self.model.facts.get_mut(row, column as usize);
        if let Some(value) = interpretation.insert(relation, held, value) {
            let task = Task::Delta(Fact { row, column, value });
            schedule(&mut self.tasks, &mut self.agenda, set.tables[table].rank, task);
        }
    }

    /// Most rules stay within the row that they read.
    fn row_near<F>(&mut self, set: &RuleSet<F>, near: RowId, table: TableId, key: K) -> RowId {
        if self.model.facts.key(near) == (table, key) { near } else { self.row(set, table, key) }
    }

    fn row<F>(&mut self, set: &RuleSet<F>, table: TableId, key: K) -> RowId {
        let count = self.model.facts.len();
        let row = self.model.facts.row((table, key), set.tables[table].width as usize);
        if row.index() == count {
            self.effort.cost += set.tables[table].cost as usize;
        }
        row
    }
}

fn schedule<V>(
    tasks: &mut Vec<Vec<Task<V>>>,
    agenda: &mut BinaryHeap<Reverse<u32>>,
    rank: u32,
    task: Task<V>,
) {
    if tasks.len() <= rank as usize {
        tasks.resize_with(rank as usize + 1, Vec::new);
    }
    if tasks[rank as usize].is_empty() {
        agenda.push(Reverse(rank));
    }
    tasks[rank as usize].push(task);
}
