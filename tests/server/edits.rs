//! Whatever is typed, the server ends up saying what a fresh `check` says, and answers all along.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::command::{hornscope, setting, text};
use crate::editor::{Editor, offset, position};
use crate::{MAIN, SHAPES, each, folder, opened};

const PIECES: [&str; 20] = [
    "",
    "",
    "(",
    ")",
    "'",
    "\"",
    ".",
    ",",
    "\n",
    "% ",
    "/*",
    "X",
    "\u{1F600}",
    "\u{e9}",
    "area",
    " is ",
    ", writln(x)",
    "\nextra(1).\n",
    "\n:- use_module(extra).\n",
    "\n:- op(200, xfy, area).\n",
];

const EXTRA: &str = ":- module(extra, [extra/1]).\r\nextra(X) :- atom_length(Y, X), print(Y).\r\n";

const REQUESTS: [&str; 12] = [
    "hover",
    "completion",
    "signatureHelp",
    "definition",
    "references",
    "rename",
    "codeAction",
    "inlayHint",
    "semanticTokens/full",
    "documentSymbol",
    "documentHighlight",
    "prepareCallHierarchy",
];

/// Each finding as `line:column severity code: message`, by file.
type Findings = BTreeMap<String, Vec<String>>;

fn fresh(editor: &Editor) -> Findings {
    let files: Vec<_> =
        editor.open.iter().map(|(name, it)| (name.as_str(), it.0.as_str())).collect();
    let (copy, mut all) = (folder(&files), Findings::new());
    let checked = hornscope(&["check", text(copy.path()), "--format", "json"], "").json();
    for it in each(&checked["findings"]) {
        let word = |field: &str| it[field].as_str().unwrap();
        let help = it["help"].as_str().map_or(String::new(), |help| format!("\nhelp: {help}"));
        let message = word("message").replace(text(copy.path()), text(&editor.root)) + &help;
        let said = format!(
            "{}:{} {} {}: {message}",
            it["line"],
            it["column"],
            word("severity"),
            word("code")
        );
        all.entry(word("file").rsplit('/').next().unwrap().to_owned()).or_default().push(said);
    }
    all
}

fn published(editor: &Editor) -> Findings {
    let mut all = Findings::new();
    for (name, (text, _)) in &editor.open {
        for it in editor.diagnostics.get(&editor.uri(name)).into_iter().flatten() {
            let before = &text[..offset(text, &it["range"]["start"])];
            let (line, column) = (
                before.split('\n').count(),
                before.rsplit('\n').next().unwrap().chars().count() + 1,
            );
            let severity = if it["severity"] == 1 { "error" } else { "warning" };
            let [code, message] = ["code", "message"].map(|field| it[field].as_str().unwrap());
            all.entry(name.clone())
                .or_default()
                .push(format!("{line}:{column} {severity} {code}: {message}"));
        }
    }
    all
}

/// A place that splits no character and no line end.
fn place(text: &str, near: usize) -> usize {
    let is_whole = |at: &usize| text.is_char_boundary(*at) && !text[..*at].ends_with('\r');
    (near..text.len()).find(is_whole).unwrap_or(text.len())
}

fn type_and_ask(editor: &mut Editor, rng: &mut Rng) {
    let name = rng.choice(editor.open.keys()).unwrap().clone();
    let text = &editor.open[&name].0;
    let start = place(text, rng.usize(..=text.len()));
    let (end, mut piece) =
        (place(text, start + rng.usize(..4)), rng.choice(PIECES).unwrap().to_owned());
    if text.contains('\r') {
        piece = piece.replace('\n', "\r\n");
    }
    let version = editor.edit(&name, start..end, &piece);
    let (text, mut params) = (&editor.open[&name].0, editor.document(&name));
    params["position"] = position(text, place(text, rng.usize(..=text.len())));
    params["range"] = json!({"start": position(text, 0), "end": params["position"]});
    params["context"] = json!({"includeDeclaration": true, "diagnostics": []});
    params["newName"] = "other".into();
    let method = format!("textDocument/{}", rng.choice(REQUESTS).unwrap());
    let response = editor.response(&method, params);
    let is_refused = method.ends_with("rename") && response["error"]["code"] == -32803;
    assert!(response.get("result").is_some() || is_refused, "{method}: {response}");
    // The server has seen the edit by now, so nothing older may come.
    let (uri, seen) = (editor.uri(&name), editor.log.len());
    editor.response("test/barrier", Value::Null);
    let mut later = editor.log[seen..].iter().map(|it| &it["params"]).filter(|it| it["uri"] == uri);
    assert!(later.all(|it| it["version"] == version));
}

#[test]
fn after_random_edits_the_diagnostics_are_those_of_a_fresh_check() {
    for seed in 0..setting("HORNSCOPE_SEEDS", 4) {
        let rng = &mut Rng::with_seed(seed);
        let (mut editor, _folder) = opened(&[("main.pl", MAIN), ("shapes.pl", SHAPES)]);
        editor.open_as("extra.pl", EXTRA);
        for round in 0..6 {
            (0..rng.usize(1..5)).for_each(|_| type_and_ask(&mut editor, rng));
            editor.settle();
            let expected = fresh(&editor);
            assert!(!expected.is_empty(), "seed {seed}: nothing to compare");
            assert_eq!(
                published(&editor),
                expected,
                "seed {seed}, round {round}: {:?}",
                editor.open
            );
        }
    }
}
