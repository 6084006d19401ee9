//! Definitions, references, the call hierarchy and symbols.

use serde_json::{Value, json};

use crate::editor::{Editor, offset};
use crate::{each, opened, project, texts};

/// Each location as `file:line text`.
fn places(editor: &Editor, locations: &Value) -> Vec<String> {
    let place = |location: &Value| {
        let mut open = editor.open.iter();
        let (name, (text, _)) = open.find(|it| location["uri"] == editor.uri(it.0)).unwrap();
        let [start, end] = ["start", "end"].map(|side| offset(text, &location["range"][side]));
        format!("{name}:{} {}", text[..start].matches('\n').count() + 1, &text[start..end])
    };
    each(locations).map(place).collect()
}

fn found(editor: &mut Editor, request: &str, name: &str, marked: &str) -> Vec<String> {
    let locations = editor.ask(&format!("textDocument/{request}"), editor.at(name, marked));
    places(editor, &locations)
}

#[test]
fn definitions_are_found_through_modules_closures_and_grammar_rules() {
    let (mut editor, _folder) = project();
    for (name, marked, expected) in [
        ("main.pl", "^area(square(2)", "shapes.pl:8 area"),
        ("main.pl", "[area^/2", "shapes.pl:8 area"),
        ("main.pl", "phrase(dig^its", "shapes.pl:20 digits"),
        ("main.pl", "assertz(se^en", "main.pl:3 seen/1"),
        ("main.pl", "===> Si^ze", "main.pl:8 Size"),
        ("main.pl", "use_module(sha^pes", "shapes.pl:1 "),
        ("shapes.pl", "maplist(^area", "shapes.pl:8 area"),
        ("shapes.pl", "twice(^halved", "shapes.pl:18 halved"),
        ("shapes.pl", "See ^total", "shapes.pl:11 total"),
    ] {
        assert_eq!(found(&mut editor, "definition", name, marked), [expected], "{marked}");
    }
    assert_eq!(found(&mut editor, "definition", "main.pl", "^print"), [""; 0]);
}

#[test]
fn a_definition_may_be_in_a_script_that_is_only_loaded_beside_the_file() {
    let (mut editor, _folder) = opened(&[("a.pl", "go :- far.\n"), ("b.pl", "far.\n")]);
    assert_eq!(found(&mut editor, "definition", "a.pl", "^far"), ["b.pl:1 far"]);
}

#[test]
fn references_include_exports_imports_closures_and_comments() {
    let (mut editor, _folder) = project();
    let lines = [("main", 1), ("main", 7), ("shapes", 1), ("shapes", 4)];
    let lines = lines.into_iter().chain([8, 9, 12].map(|line| ("shapes", line)));
    let expected: Vec<String> =
        lines.map(|(name, line)| format!("{name}.pl:{line} area")).collect();
    assert_eq!(found(&mut editor, "references", "main.pl", "^area(square(2)"), expected);
    let highlights = editor.ask("textDocument/documentHighlight", editor.at("main.pl", "^seen/1"));
    assert_eq!(each(&highlights).count(), 3);
}

#[test]
fn the_call_hierarchy_goes_both_ways() {
    let (mut editor, _folder) = project();
    let mut calls = |marked, request: &str, end: &str| {
        let items = editor.ask("textDocument/prepareCallHierarchy", editor.at("shapes.pl", marked));
        let calls = editor.ask(&format!("callHierarchy/{request}"), json!({"item": items[0]}));
        texts(&calls, &format!("/{end}/name")).join(" ")
    };
    assert_eq!(calls("maplist(^area", "incomingCalls", "from"), "main/0 total/2");
    assert_eq!(calls("^total(Shapes", "outgoingCalls", "to"), "area/2 twice/3 halved/2");
    assert_eq!(calls("^digits([])", "incomingCalls", "from"), "main/0 digits//1");
}

#[test]
fn symbols_are_listed_by_file_and_found_by_some_of_their_letters() {
    let (mut editor, _folder) = project();
    let symbols = editor.ask("textDocument/documentSymbol", editor.document("shapes.pl"));
    assert_eq!(texts(&symbols, "/name"), ["area/2", "total/2", "twice/3", "halved/2", "digits//1"]);
    assert_eq!(symbols[0]["location"]["range"]["end"]["line"], 8);
    let symbols = editor.ask("workspace/symbol", json!({"query": "hlv"}));
    assert_eq!(texts(&symbols, "/name"), ["halved/2"]);
    assert_eq!(symbols[0]["containerName"], "shapes");
}
