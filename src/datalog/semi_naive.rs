//! Semi-naive evaluation on datafrog.
//!
//! Only new values fire rules, and a value that has been superseded stops firing them. All joins
//! go through two datafrog variables, tagged by relation: `Iteration::changed` visits every
//! variable, so one for each relation would make each round as costly as the program is large.
//!
//! It ends because each key's values only grow, in a lattice without infinite ascending chains,
//! and each growth leads to finitely many tasks.

use std::collections::BTreeMap;

use datafrog::{Iteration, Variable};

use super::{Body, Interpretation, Model, Rule};

/// Something to be done once all work of lower rank is.
enum Task<R, V> {
    /// Fire the rules that read a new value.
    Delta { relation: R, key: V, value: V },
    /// Fire a join rule on two values that datafrog has paired.
    Match { rule: u32, key: V, left: V, lookup: V, right: V },
}

/// A join key: a relation on the right of a join, by its index, and one of its keys.
type Key<V> = (u32, V);

struct Evaluation<'a, I: Interpretation> {
    interpretation: &'a mut I,
    rules: &'a [Rule<I>],
    readers: Readers,
    model: Model<I>,
    agenda: BTreeMap<u32, Vec<Task<I::Relation, I::Value>>>,
    /// The rank being worked on, and its tasks.
    current: (u32, Vec<Task<I::Relation, I::Value>>),
    /// The deltas of this round for the two sides of the joins.
    asking: Vec<(Key<I::Value>, (u32, I::Value, I::Value))>,
    offered: Vec<(Key<I::Value>, I::Value)>,
}

/// For each relation, the rules that read it first, and whether any reads it second.
struct Readers {
    starts: Vec<u32>,
    rules: Vec<u32>,
    is_joined: Vec<bool>,
}

/// The least model of the rules.
pub fn semi_naive<I: Interpretation>(rules: &[Rule<I>], interpretation: &mut I) -> Model<I> {
    let mut iteration = Iteration::new();
    // The model has removed the duplicates already.
    let asking = iteration.variable_indistinct("asking");
    let offered = iteration.variable_indistinct("offered");
    let fired: Variable<()> = iteration.variable("fired");

    let readers = Readers::of(rules, interpretation);
    let (agenda, current, model) = (BTreeMap::new(), (u32::MAX, Vec::new()), Model::new());
    let mut this = Evaluation {
        interpretation,
        rules,
        readers,
        model,
        agenda,
        current,
        asking: Vec::new(),
        offered: Vec::new(),
    };
    for rule in rules.iter().filter(|rule| matches!(rule.body, Body::Fact)) {
        this.map(rule, Default::default(), Default::default());
    }
    while let Some(current) = this.agenda.pop_first() {
        this.current = current;
        // Oldest first, so that the rules of one relation all have their say before it is read.
        while !this.current.1.is_empty() {
            std::mem::take(&mut this.current.1).into_iter().for_each(|task| this.perform(task));
        }
        this.current.0 = u32::MAX;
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
                rules[rule as usize].head,
                Task::Match { rule, key, left, lookup, right },
            );
        });
    }
    this.model
}

impl<I: Interpretation> Evaluation<'_, I> {
    fn perform(&mut self, task: Task<I::Relation, I::Value>) {
        match task {
            Task::Delta { relation, key, value } if self.model.holds(relation, key, value) => {
                self.fire(relation, key, value)
            }
            Task::Delta { .. } => {}
            Task::Match { rule, key, left, lookup, right } => {
                let Rule { head, function, body: Body::Join(asking, offering) } =
                    self.rules[rule as usize]
                else {
                    return;
                };
                if self.model.holds(offering, lookup, right)
                    && self.model.holds(asking, key, left)
                    && let Some(value) = self.interpretation.combine(function, left, right)
                {
                    self.derive(head, key, value);
                }
            }
        }
    }

    fn fire(&mut self, relation: I::Relation, key: I::Value, value: I::Value) {
        let index = self.interpretation.index(relation);
        if self.readers.is_joined[index] {
            self.offered.push(((index as u32, key), value));
        }
        for at in self.readers.starts[index]..self.readers.starts[index + 1] {
            let number = self.readers.rules[at as usize];
            let rule = &self.rules[number as usize];
            match rule.body {
                Body::Join(_, right) => {
                    let right = self.interpretation.index(right) as u32;
                    let lookup = self.interpretation.lookup(rule.function, value);
                    self.asking
                        .extend(lookup.map(|lookup| ((right, lookup), (number, key, value))));
                }
                _ => self.map(rule, key, value),
            }
        }
    }

    fn map(&mut self, rule: &Rule<I>, key: I::Value, value: I::Value) {
        if let Some((key, value)) = self.interpretation.map(rule.function, key, value) {
            self.derive(rule.head, key, value);
        }
    }

    fn derive(&mut self, relation: I::Relation, key: I::Value, value: I::Value) {
        if let Some(value) = self.model.insert(self.interpretation, relation, key, value) {
            self.schedule(relation, Task::Delta { relation, key, value });
        }
    }

    fn schedule(&mut self, relation: I::Relation, task: Task<I::Relation, I::Value>) {
        match self.interpretation.rank(relation) {
            rank if rank == self.current.0 => self.current.1.push(task),
            rank => self.agenda.entry(rank).or_default().push(task),
        }
    }
}

impl Readers {
    fn of<I: Interpretation>(rules: &[Rule<I>], interpretation: &I) -> Readers {
        let indices = |rule: &Rule<I>| match rule.body {
            Body::Fact => (None, None),
            Body::Copy(body) => (Some(interpretation.index(body)), None),
            Body::Join(left, right) => {
                (Some(interpretation.index(left)), Some(interpretation.index(right)))
            }
        };
        let largest = |rule: &Rule<I>| {
            let (first, second) = indices(rule);
            first.max(second).unwrap_or(0).max(interpretation.index(rule.head))
        };
        let count = rules.iter().map(largest).max().map_or(0, |largest| largest + 1);
        let mut readers = Readers {
            starts: vec![0; count + 1],
            rules: vec![0; rules.len()],
            is_joined: vec![false; count],
        };
        for (first, second) in rules.iter().map(indices) {
            first.inspect(|first| readers.starts[*first] += 1);
            second.inspect(|second| readers.is_joined[*second] = true);
        }
        // Each entry becomes the end of its range, and then moves down to its start.
        (1..=count).for_each(|index| readers.starts[index] += readers.starts[index - 1]);
        for (number, rule) in rules.iter().enumerate().rev() {
            if let (Some(first), _) = indices(rule) {
                readers.starts[first] -= 1;
                readers.rules[readers.starts[first] as usize] = number as u32;
            }
        }
        readers
    }
}
