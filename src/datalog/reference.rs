//! A slow, obvious evaluator, which the fast ones are tested against.
//!
//! The rules and the model so far are facts of a fixed crepe program, which finds every way to fire
//! a rule. All of them are fired, and that is repeated until nothing grows.

use crepe::crepe;

use super::{Body, Interpretation, Model, RuleSet};

type RuleNumber = usize;
type Relation = usize;
/// Keys and values are numbered too, since crepe's relations cannot be generic.
type Value = usize;

crepe! {
    @input
    struct CopyRule(RuleNumber, Relation);
    @input
    struct JoinRule(RuleNumber, Relation, Relation);
    @input
    struct Holds(Relation, Value, Value);
    @input
    struct Lookup(RuleNumber, Value, Value);

    @output
    #[derive(PartialOrd, Ord)]
    struct Copies(RuleNumber, Value, Value);
    @output
    #[derive(PartialOrd, Ord)]
    struct Asks(RuleNumber, Value);
    @output
    #[derive(PartialOrd, Ord)]
    struct Joins(RuleNumber, Value, Value, Value);

    Copies(rule, key, value) <- Holds(body, key, value), CopyRule(rule, body);
    Asks(rule, value) <- Holds(left, _, value), JoinRule(rule, left, _);
    Joins(rule, key, value, other) <-
        Holds(left, key, value), JoinRule(rule, left, right), Lookup(rule, value, asked), Holds(right, asked, other);
}

/// The least model of the rules.
pub fn naive<I: Interpretation>(
    set: &RuleSet<I::Function>,
    interpretation: &mut I,
) -> Model<I::Value> {
    let (rules, mut model) = (&set.rules, Model::new(set));
    let mut values = indexmap::IndexSet::from([I::Value::default()]);
    let mut lookups = indexmap::IndexSet::new();
    loop {
        let mut program = Crepe::new();
        let mut copies = Vec::new();
        for (number, rule) in rules.iter().enumerate() {
            match rule.body {
                Body::Fact => copies.push(Copies(number, 0, 0)),
                Body::Copy(body) => program.extend([CopyRule(number, body.index())]),
                Body::Join(left, right) => {
                    program.extend([JoinRule(number, left.index(), right.index())])
                }
            }
        }
        for (relation, key, held) in model.facts.iter() {
            let key = values.insert_full(key).0;
            program.extend(
                held.iter().map(|value| Holds(relation, key, values.insert_full(*value).0)),
            );
        }
        program.extend(&lookups);
        let (copied, asks, joins) = program.run_with_hasher::<rustc_hash::FxBuildHasher>();

        let mut has_grown = false;
        for Asks(number, value) in sorted(asks) {
            let asked = interpretation.lookup(rules[number].function, values[value]);
            has_grown |= asked.is_some_and(|asked| {
                lookups.insert(Lookup(number, value, values.insert_full(asked).0))
            });
        }
        for Copies(number, key, value) in copies.into_iter().chain(sorted(copied)) {
            if let Some((key, value)) =
                interpretation.map(rules[number].function, values[key], values[value])
            {
                has_grown |= model.insert(interpretation, rules[number].head, key, value).is_some();
            }
        }
        for Joins(number, key, left, right) in sorted(joins) {
            if let Some(value) =
                interpretation.combine(rules[number].function, values[left], values[right])
            {
                has_grown |=
                    model.insert(interpretation, rules[number].head, values[key], value).is_some();
            }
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
