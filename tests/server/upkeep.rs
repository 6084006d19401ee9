//! Diagnostics while texts, files and settings change, and what the server survives.

use std::fs;

use serde_json::{Value, json};

use crate::editor::Editor;
use crate::{each, folder, opened};

const CALLER: &str = ":- module(a, [go/0]).\n:- use_module(b).\ngo :- next(1, N), print(N).\n";
const CALLEE: &str = ":- module(b, [next/2]).\nnext(X, Y) :- Y is X + 1.\n";
const FAULTY: &str = "go :- writln(x).\n";
const NONE: [&str; 0] = [];

fn changed_on_disk(editor: &mut Editor, name: &str, kind: u8) {
    let changes = json!({"changes": [{"uri": editor.uri(name), "type": kind}]});
    editor.tell("workspace/didChangeWatchedFiles", changes);
    editor.settle();
}

#[test]
fn the_edited_file_comes_first_and_its_callers_after_with_their_calls() {
    let (mut editor, _folder) = opened(&[("a.pl", CALLER), ("b.pl", CALLEE)]);
    editor.close("a.pl");
    editor.log.clear();
    let version = editor.replace("b.pl", "Y is X + 1", "atom_length(Y, X)");
    editor.settle();
    let published =
        editor.log.iter().filter(|it| it["method"] == "textDocument/publishDiagnostics");
    let first = &published.clone().find(|it| it["params"]["version"] == version).unwrap()["params"];
    assert_eq!(first["uri"], editor.uri("b.pl"));
    let all: Vec<&Value> = editor.diagnostics.values().flatten().collect();
    assert_eq!(Vec::from_iter(all.iter().map(|it| &it["code"])), ["instantiation-error"]);
    let mut related = each(&all[0]["relatedInformation"]);
    assert!(related.any(|it| it["location"]["uri"] == editor.uri("a.pl")), "{all:?}");
}

#[test]
fn half_typed_text_keeps_the_rest_of_the_file() {
    let text = "one(X) :- print(X).\n\ntwo :- writln(2).\n\nthree :- atom_length(_, _).\n";
    let (mut editor, _folder) = opened(&[("a.pl", text)]);
    for typed in ["print(X", "print('X).", "print(X), .", "print([X).", "print(\"X)."] {
        editor.replace("a.pl", "print(X).", typed);
        editor.settle();
        let codes = editor.codes("a.pl");
        assert!(codes[0].ends_with("syntax-error"), "{typed}: {codes:?}");
        assert_eq!(codes.last().unwrap(), "5 instantiation-error", "{typed}");
        editor.replace("a.pl", typed, "print(X).");
    }
}

#[test]
fn a_file_checked_apart_gets_no_finding_that_the_project_takes_away() {
    let script =
        ":- use_module(library(clpfd)).\nshared.\nlater.\n:- use_module(a).\n:- a:inner.\n";
    let module = ":- module(a, [go/1]).\ngo(X) :- X #> 1, shared.\ninner.\n";
    let (mut editor, _folder) = opened(&[("load.pl", script), ("a.pl", module)]);
    for (old, new) in [("1,", "2,"), ("shared", "shared, later"), ("2,", "3,")] {
        editor.replace("a.pl", old, new);
        editor.settle();
    }
    let lists = editor.log.iter().filter_map(|it| it["params"].get("diagnostics"));
    assert_eq!(Vec::from_iter(lists.flat_map(each)), Vec::<&Value>::new());
}

#[test]
fn files_that_change_appear_or_go_on_the_disk_are_followed() {
    let folder = folder(&[("a.pl", CALLER), ("b.pl", CALLEE)]);
    let mut editor = Editor::on(folder.path());
    editor.settle();
    fs::write(folder.path().join("b.pl"), CALLEE.replace("next", "other")).unwrap();
    changed_on_disk(&mut editor, "b.pl", 2);
    assert_eq!(editor.codes("a.pl"), ["3 undefined-predicate"]);
    fs::create_dir(folder.path().join("new")).unwrap();
    fs::write(folder.path().join("new/c.pl"), FAULTY).unwrap();
    changed_on_disk(&mut editor, "new", 1);
    assert_eq!(editor.codes("new/c.pl"), ["1 undefined-predicate"]);
    fs::remove_dir_all(folder.path().join("new")).unwrap();
    changed_on_disk(&mut editor, "new", 3);
    assert_eq!(editor.codes("new/c.pl"), NONE);
}

#[test]
fn closing_a_file_goes_back_to_what_is_saved() {
    let (mut editor, _folder) = opened(&[("a.pl", FAULTY)]);
    editor.replace("a.pl", "writln", "writeln");
    editor.settle();
    assert_eq!(editor.codes("a.pl"), NONE);
    editor.close("a.pl");
    editor.settle();
    assert_eq!(editor.codes("a.pl"), ["1 undefined-predicate"]);
}

#[test]
fn unsaved_new_and_stray_files_are_checked_while_they_are_open() {
    let folder = folder(&[("in/.keep", ""), ("out.pl", FAULTY)]);
    let mut editor = Editor::before_greeting(folder.path());
    editor.greet(&["in"]);
    for name in ["untitled:Untitled-1", "in/new.pl", "out.pl"] {
        editor.open_as(name, &format!("\u{feff}{FAULTY}"));
        editor.settle();
        assert_eq!(editor.codes(name), ["1 undefined-predicate"], "{name}");
        assert_eq!(editor.diagnostics[&editor.uri(name)][0]["range"]["start"]["character"], 7);
        editor.close(name);
        editor.settle();
        assert_eq!(editor.codes(name), NONE, "{name}");
    }
}

#[test]
fn changed_settings_take_effect_and_broken_ones_are_named() {
    let (mut editor, folder) = opened(&[("a.pl", FAULTY)]);
    let mut set = |text: &str| {
        fs::write(folder.path().join("hornscope.toml"), text).unwrap();
        changed_on_disk(&mut editor, "hornscope.toml", 2);
        let shown = editor.log.iter().filter(|it| it["method"] == "window/showMessage");
        (
            editor.codes("a.pl").len(),
            shown.filter(|it| it.to_string().contains("hornscope.toml")).count(),
        )
    };
    assert_eq!(set("external = ['writln/1']"), (0, 0));
    assert_eq!(set(""), (1, 0));
    assert_eq!(set("exclude = ['a.pl']"), (0, 0));
    assert_eq!(set("externl = 1"), (0, 1));
    assert_eq!(set("strict = true"), (1, 1));
}

#[test]
fn each_folder_has_its_own_settings_and_may_come_and_go() {
    let settings = ("two/hornscope.toml", "external = ['writln/1']");
    let folder =
        folder(&[("one/a.pl", FAULTY), ("two/a.pl", FAULTY), settings, ("three/a.pl", FAULTY)]);
    let mut editor = Editor::before_greeting(folder.path());
    editor.greet(&["one", "two"]);
    let counts = |editor: &mut Editor| {
        editor.settle();
        ["one", "two", "three"].map(|it| editor.codes(&format!("{it}/a.pl")).len())
    };
    assert_eq!(counts(&mut editor), [1, 0, 0]);
    let [added, removed] = ["three", "one"].map(|it| json!([{"uri": editor.uri(it), "name": it}]));
    let event = json!({"event": {"added": added, "removed": removed}});
    editor.tell("workspace/didChangeWorkspaceFolders", event);
    assert_eq!(counts(&mut editor), [0, 0, 1]);
}

#[test]
fn what_is_malformed_gets_an_error_and_the_server_goes_on() {
    let folder = folder(&[("a.pl", FAULTY)]);
    let mut editor = Editor::before_greeting(folder.path());
    assert_eq!(editor.response("shutdown", Value::Null)["error"]["code"], -32002);
    editor.greet(&[""]);
    let error = |editor: &mut Editor| {
        let reply = editor.until(|it| it.get("error").is_some());
        (reply["id"].clone(), reply["error"]["code"].as_i64().unwrap())
    };
    for (body, id, code) in [
        ("{\"id\": 7, ", Value::Null, -32700),
        ("[]", Value::Null, -32600),
        (r#"{"id": "x", "method": 1}"#, "x".into(), -32600),
        (r#"{"id": 1.5, "method": "shutdown"}"#, 1.5.into(), -32600),
        (r#"{"id": 8, "method": "nothing"}"#, 8.into(), -32601),
        (r#"{"id": 9, "method": "textDocument/hover", "params": {}}"#, 9.into(), -32602),
    ] {
        editor.send(body);
        assert_eq!(error(&mut editor), (id, code), "{body}");
    }
    for bytes in
        [&b"Content-Length: x\r\n\r\n{}"[..], b"Content-Length: 2\r\n\r\n\xff\xfe and more"]
    {
        editor.write(bytes);
        assert_eq!(error(&mut editor), (Value::Null, -32700));
    }
    editor.tell("textDocument/didOpen", json!({"textDocument": 1}));
    editor.open("a.pl");
    let mut far = editor.document("a.pl");
    far["position"] = json!({"line": u32::MAX, "character": u32::MAX});
    assert_eq!(editor.ask("textDocument/hover", far), Value::Null);
    editor.settle();
    assert_eq!(editor.codes("a.pl"), ["1 undefined-predicate"]);
    assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
    editor.tell("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn a_cancelled_request_is_answered_once() {
    let (mut editor, _folder) = opened(&[("a.pl", CALLER), ("b.pl", CALLEE)]);
    let params = editor.at("a.pl", "^next");
    let ids: Vec<i64> =
        (0..20).map(|_| editor.begin("textDocument/hover", params.clone())).collect();
    ids.iter().for_each(|id| editor.tell("$/cancelRequest", json!({"id": id})));
    editor.ask("textDocument/hover", params);
    for id in ids {
        let replies = editor.log.iter().filter(|it| it["id"] == id && it.get("method").is_none());
        let is_fit = |it: &Value| it["error"]["code"] == -32800 || it["result"].is_object();
        assert_eq!(Vec::from_iter(replies.map(is_fit)), [true]);
    }
}
