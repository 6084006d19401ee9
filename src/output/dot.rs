//! The call graph, for Graphviz: a box for each predicate, with a line for each of its patterns.

use std::collections::BTreeSet;

use super::line;
use super::text::indicator;
use crate::analysis::{Analysis, Pattern, Predicate};

/// A longer line of a label is cut. Graphviz refuses a string of over 16,384 bytes.
const LINE_LENGTH: usize = 100;
/// A box shows this many patterns at most.
const PATTERNS: usize = 8;

/// The analysis must have its calls.
pub fn graph(analysis: &Analysis) -> String {
    let mut out = String::new();
    line!(out, "digraph calls {{\n  rankdir=LR;");
    line!(out, "  node [shape=box, style=rounded, fontname=\"monospace\", fontsize=10];");
    for (at, predicate) in analysis.predicates.iter().enumerate() {
        line!(out, "  {} [label=\"{}\"{}];", node(Some(at)), label(predicate), style(predicate));
    }
    let predicate = |end: Option<(usize, usize)>| end.map(|(predicate, _)| predicate);
    let edges: BTreeSet<_> =
        analysis.calls.iter().map(|it| [it.caller, it.callee].map(predicate)).collect();
    if edges.iter().any(|ends| ends.contains(&None)) {
        line!(out, "  {} [label=\"unknown goal\", shape=ellipse, style=dashed];", node(None));
    }
    for [caller, callee] in edges {
        let style = if caller.and(callee).is_none() { " [style=dashed]" } else { "" };
        line!(out, "  {} -> {}{style};", node(caller), node(callee));
    }
    out + "}\n"
}

fn node(predicate: Option<usize>) -> String {
    predicate.map_or("unknown".to_owned(), |at| format!("p{}", at + 1))
}

/// The name, centred, and the patterns aligned left.
fn label(predicate: &Predicate) -> String {
    let mut label = escaped(&indicator(predicate)) + "\\n";
    for Pattern { call, success, .. } in predicate.patterns.iter().take(PATTERNS) {
        let exit = success.as_ref().map_or("never succeeds", |success| &success.text);
        label += &format!("{}  ⇒  {}\\l", escaped(&call.text), escaped(exit));
    }
    match predicate.patterns.len() {
        0 => label + "never called\\l",
        count if count > PATTERNS => format!("{label}and {} more\\l", count - PATTERNS),
        _ => label,
    }
}

fn style(predicate: &Predicate) -> &'static str {
    match &predicate.patterns[..] {
        [] => ", color=gray, fontcolor=gray",
        patterns if patterns.iter().all(|pattern| pattern.success.is_none()) => ", color=red",
        _ => "",
    }
}

/// Text as Graphviz shows it unchanged: in a label it reads both backslashes and HTML entities.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for (at, character) in text.chars().enumerate() {
        match character {
            _ if at == LINE_LENGTH => return out + "…",
            '"' | '\\' => out.extend(['\\', character]),
            '&' => out += "&amp;",
            _ if character.is_control() => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(character),
        }
    }
    out
}
