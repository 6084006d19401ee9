//! What release `10afd99` offered keeps working.
//!
//! `stored` has what that release printed for `shop.pl` under `hornscope.toml`; the first line of
//! each file is its command. Those files are never written anew.

mod api;
#[path = "../support/command.rs"]
mod command;

use std::collections::BTreeSet;

use command::hornscope;
use serde_json::Value;

/// The command of each stored file of a kind, what it printed then, and what it prints now.
fn stored(extension: &str) -> Vec<[String; 3]> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/stored");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let runs = paths.filter(|path| path.extension().unwrap() == extension).map(|path| {
        let text = std::fs::read_to_string(path).unwrap();
        let (command, then) = text.split_once('\n').unwrap();
        let now = hornscope(&Vec::from_iter(command.split(' ')), "");
        assert!(now.status < 2, "{command}: {}", now.err);
        [command.to_owned(), then.to_owned(), now.out]
    });
    let runs = Vec::from_iter(runs);
    assert!(!runs.is_empty());
    runs
}

#[test]
fn the_configuration_has_its_effects() {
    let found = hornscope(&["check", "tests/release/shop.pl", "--format=short"], "").out;
    let undefined = Vec::from_iter(found.lines().filter(|it| it.contains("undefined-predicate")));
    assert!(matches!(undefined[..], [only] if only.contains("warning: writln/1")), "{found}");
    assert!(!found.contains("unused-predicate"), "{found}");
    let lines = hornscope(&["signatures", "tests/release/shop.pl"], "").ok();
    assert!(lines.contains("%! total(+Items:list(atom), -Sum:integer)"), "{lines}");
}

#[test]
fn facts_are_exported_as_they_were() {
    for [command, then, now] in stored("facts") {
        assert_eq!(then, now, "{command}");
    }
}

#[test]
fn json_has_every_field_that_it_had_with_the_same_type() {
    for [command, then, now] in stored("fields") {
        let [then, now] = [then, now].map(|text| {
            let mut found = BTreeSet::new();
            fields(&serde_json::from_str(&text).unwrap(), "", &mut found);
            found
        });
        assert_eq!(Vec::from_iter(then.difference(&now)), Vec::<&String>::new(), "{command}");
    }
}

#[test]
fn every_command_has_the_flags_that_it_had() {
    let flags = |help: &str| {
        let words = help.split(|it: char| !it.is_alphanumeric() && it != '-');
        BTreeSet::from_iter(words.filter(|it| it.starts_with('-')).map(str::to_owned))
    };
    for [command, then, now] in stored("help") {
        let lost = &flags(&then) - &flags(&now);
        assert!(lost.is_empty(), "{command}: {lost:?}");
    }
}

/// The way to each value, with its type.
fn fields(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(members) => {
            members.iter().for_each(|(key, it)| fields(it, &format!("{path}.{key}"), found));
            "object"
        }
        Value::Array(items) => {
            items.iter().for_each(|it| fields(it, &format!("{path}[]"), found));
            "array"
        }
        Value::String(_) => "string",
        Value::Number(_) => "number",
        Value::Bool(_) => "boolean",
        Value::Null => "null",
    };
    found.insert(format!("{path}: {kind}"));
}
