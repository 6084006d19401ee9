//! Semi-naive evaluation on datafrog.
//!
//! Only new values fire rules, and a value that has been superseded stops firing them. All joins
//! go through two datafrog variables, tagged by relation: `Iteration::changed` visits every
//! variable, so one for each relation would make each round as costly as the program is large.
//!
//! It ends because each key's values only grow, in a lattice without infinite ascending chains,
//! and each growth leads to finitely many tasks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use datafrog::{Iteration, Variable};

use super::{Body, Interpretation, Model, Relation, Rule, RuleSet};

/// Something to be done once all work of lower rank is.
#[derive(Clone, Copy)]
enum Task<V> {
    /// Fire the rules that read a new value.
    Delta { relation: Relation, key: V, value: V },
    /// Fire a join rule on two values that datafrog has paired.
    Match { rule: u32, key: V, left: V, lookup: V, right: V },
}

/// A relation on the right of a join, and one of its keys.
type JoinKey<V> = (Relation, V);
/// What the left side of a join asks for, with the rule, and that side's key and value.
type Asking<V> = (JoinKey<V>, (u32, V, V));

struct Evaluation<'a, I: Interpretation> {
    interpretation: &'a mut I,
    set: &'a RuleSet<I::Function>,
    readers: Readers,
    model: Model<I::Value>,
    /// The tasks of each rank, and the ranks that have some.
    tasks: Vec<Vec<Task<I::Value>>>,
    agenda: BinaryHeap<Reverse<u32>>,
    /// The deltas of this round for the two sides of the joins.
    asking: Vec<Asking<I::Value>>,
    offered: Vec<(JoinKey<I::Value>, I::Value)>,
}

/// For each relation, the rules that read it first, and whether any reads it second.
struct Readers {
    starts: Vec<u32>,
    rules: Vec<u32>,
    is_joined: Vec<bool>,
}

/// The least model of the rules.
pub fn semi_naive<I: Interpretation>(
    set: &RuleSet<I::Function>,
    interpretation: &mut I,
) -> Model<I::Value> {
    let mut iteration = Iteration::new();
    // The model has removed the duplicates already.
    let asking = iteration.variable_indistinct("asking");
    let offered = iteration.variable_indistinct("offered");
    let fired: Variable<()> = Iteration::new().variable("fired");

    let tasks = vec![Vec::new(); set.ranks.iter().max().map_or(0, |rank| *rank as usize + 1)];
    let (readers, model, agenda) = (Readers::of(set), Model::new(set), BinaryHeap::new());
    let mut this = Evaluation {
        interpretation,
        set,
        readers,
        model,
        tasks,
        agenda,
        asking: Vec::new(),
        offered: Vec::new(),
    };
    for rule in set.rules.iter().filter(|rule| matches!(rule.body, Body::Fact)) {
        this.map(rule, Default::default(), Default::default());
    }
    while let Some(Reverse(rank)) = this.agenda.pop() {
        this.work(rank as usize);
        if this.asking.is_empty() && this.offered.is_empty() {
            continue;
        }
        asking.insert(this.asking.drain(..).collect());
        offered.insert(this.offered.drain(..).collect());
        iteration.changed();
        this.model.rounds += 1;
        // head(Key, combine(Left, Right)) :- asking((Relation, Lookup), (Rule, Key, Left)),
        //                                    offered((Relation, Lookup), Right).
        fired.from_join(&asking, &offered, |&(_, lookup), &(rule, key, left), &right| {
            this.schedule(
                set.rules[rule as usize].head,
                Task::Match { rule, key, left, lookup, right },
            );
        });
    }
    this.model
}

impl<I: Interpretation> Evaluation<'_, I> {
    /// Does all that can be done in a rank without a join. The oldest task goes first, so that the
    /// rules of one relation all have their say before it is read.
    fn work(&mut self, rank: usize) {
        let mut done = 0;
        while let Some(&task) = self.tasks[rank].get(done) {
            self.perform(task);
            done += 1;
        }
        self.tasks[rank].clear();
    }

    fn perform(&mut self, task: Task<I::Value>) {
        match task {
            Task::Delta { relation, key, value } if self.model.holds(relation, key, value) => {
                self.fire(relation, key, value)
            }
            Task::Delta { .. } => {}
            Task::Match { rule, key, left, lookup, right } => {
                if let Rule { head, function, body: Body::Join(asking, offering) } =
                    self.set.rules[rule as usize]
                    && self.model.holds(offering, lookup, right)
                    && self.model.holds(asking, key, left)
                    && let Some(value) = self.interpretation.combine(function, left, right)
                {
                    self.derive(head, key, value);
                }
            }
        }
    }

    fn fire(&mut self, relation: Relation, key: I::Value, value: I::Value) {
        let index = relation.index();
        if self.readers.is_joined[index] {
            self.offered.push(((relation, key), value));
        }
        for at in self.readers.starts[index]..self.readers.starts[index + 1] {
            let number = self.readers.rules[at as usize];
            let rule = &self.set.rules[number as usize];
            match rule.body {
                Body::Join(_, right) => {
                    let lookup = self.interpretation.lookup(rule.function, value);
                    self.asking
                        .extend(lookup.map(|lookup| ((right, lookup), (number, key, value))));
                }
                _ => self.map(rule, key, value),
            }
        }
    }

    fn map(&mut self, rule: &Rule<I::Function>, key: I::Value, value: I::Value) {
        if let Some((key, value)) = self.interpretation.map(rule.function, key, value) {
            self.derive(rule.head, key, value);
        }
    }

    fn derive(&mut self, relation: Relation, key: I::Value, value: I::Value) {
        if let Some(value) = self.model.insert(self.interpretation, relation, key, value) {
            self.schedule(relation, Task::Delta { relation, key, value });
        }
    }

    fn schedule(&mut self, relation: Relation, task: Task<I::Value>) {
        let rank = self.set.ranks[relation.index()];
        let tasks = &mut self.tasks[rank as usize];
        if tasks.is_empty() {
            self.agenda.push(Reverse(rank));
        }
        tasks.push(task);
    }
}

impl Readers {
    fn of<F>(set: &RuleSet<F>) -> Readers {
        let count = set.ranks.len();
        let first = |rule: &Rule<F>| match rule.body {
            Body::Fact => None,
            Body::Copy(first) | Body::Join(first, _) => Some(first.index()),
        };
        let mut readers = Readers {
            starts: vec![0; count + 1],
            rules: vec![0; set.rules.len()],
            is_joined: vec![false; count],
        };
        for rule in &set.rules {
            first(rule).inspect(|first| readers.starts[*first] += 1);
            if let Body::Join(_, second) = rule.body {
                readers.is_joined[second.index()] = true;
            }
        }
        // Each entry becomes the end of its range, and then moves down to its start.
        (1..=count).for_each(|index| readers.starts[index] += readers.starts[index - 1]);
        for (number, rule) in set.rules.iter().enumerate().rev() {
            if let Some(first) = first(rule) {
                readers.starts[first] -= 1;
                readers.rules[readers.starts[first] as usize] = number as u32;
            }
        }
        readers
    }
}
