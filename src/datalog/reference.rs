//! A slow, obvious evaluator, which the fast ones are tested against.
//!
//! The rules and the model so far are facts of a fixed crepe program, which finds every way to fire
//! a rule. All of them are fired, and that is repeated until nothing grows.

use crepe::crepe;
use indexmap::IndexSet;

use super::{Body, Interpretation, Model, Relation, RuleSet};
use crate::keyed::Keyed;

type RuleNumber = usize;
/// Keys and values are numbered, since crepe's relations cannot be generic.
type Key = usize;
type Value = usize;

crepe! {
    @input
    struct CopyRule(RuleNumber, Relation);
    @input
    struct JoinRule(RuleNumber, Relation, Relation);
    @input
    struct Holds(Relation, Key, Value);
    @input
    struct Lookup(RuleNumber, Key, Value, Key);

    @output
    #[derive(PartialOrd, Ord)]
    struct Copies(RuleNumber, Key, Value);
    @output
    #[derive(PartialOrd, Ord)]
    struct Asks(RuleNumber, Key, Value);
    @output
    #[derive(PartialOrd, Ord)]
    struct Joins(RuleNumber, Key, Value, Value);

    Copies(rule, key, value) <- Holds(body, key, value), CopyRule(rule, body);
    Asks(rule, key, value) <- Holds(left, key, value), JoinRule(rule, left, _);
    Joins(rule, key, value, other) <-
        Holds(left, key, value), JoinRule(rule, left, right), Lookup(rule, key, value, asked), Holds(right, asked, other);
}

/// The least model of the rules.
pub fn naive<I: Interpretation>(
    set: &RuleSet<I::Function>,
    interpretation: &mut I,
) -> Model<I::Key, I::Value> {
    let (rules, mut model) = (&set.rules, Model { facts: Keyed::default(), rounds: 0 });
    let (mut keys, mut values) =
        (IndexSet::from([I::Key::default()]), IndexSet::from([I::Value::default()]));
    let mut lookups = IndexSet::new();
    loop {
        let mut program = Crepe::new();
        let mut copies = Vec::new();
        for (number, rule) in rules.iter().enumerate() {
            match rule.body {
                Body::Fact => copies.push(Copies(number, 0, 0)),
                Body::Copy(body) => program.extend([CopyRule(number, body)]),
                Body::Join(left, right) => program.extend([JoinRule(number, left, right)]),
            }
        }
        for row in model.facts.rows() {
            let (table, key) = model.facts.key(row);
            let key = keys.insert_full(key).0;
            for (held, column) in model.facts.cells(row).iter().zip(0..) {
                let fact = |it: &I::Value| {
                    Holds(Relation { table, column }, key, values.insert_full(*it).0)
                };
                program.extend(held.iter().map(fact));
            }
        }
        program.extend(&lookups);
        let (copied, asks, joins) = program.run_with_hasher::<rustc_hash::FxBuildHasher>();

        let mut has_grown = false;
        for Asks(number, key, value) in sorted(asks) {
            let asked = interpretation.lookup(rules[number].function, keys[key], values[value]);
            has_grown |= asked.is_some_and(|asked| {
                lookups.insert(Lookup(number, key, value, keys.insert_full(asked).0))
            });
        }
        let mut derived = Vec::new();
        for Copies(number, key, value) in copies.into_iter().chain(sorted(copied)) {
            let fact = interpretation.map(rules[number].function, keys[key], values[value]);
            derived.extend(fact.map(|(key, value)| (rules[number].head, key, value)));
        }
        for Joins(number, key, left, right) in sorted(joins) {
            let value = interpretation.combine(rules[number].function, values[left], values[right]);
            derived.extend(value.map(|value| (rules[number].head, keys[key], value)));
        }
        for (head, key, value) in derived {
            let row = model.facts.row((head.table, key), set.tables[head.table].width as usize);
            let held = model.facts.get_mut(row, head.column as usize);
            has_grown |= interpretation.insert(head, held, value).is_some();
        }
        model.rounds += 1;
        if !has_grown {
            return model;
        }
    }
}

fn sorted<T: Ord>(facts: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut facts: Vec<T> = facts.into_iter().collect();
    facts.sort_unstable();
    facts
}
