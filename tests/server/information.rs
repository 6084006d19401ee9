//! Hover, hints, completion, signature help and colours.

use serde_json::{Value, json};

use crate::editor::{Editor, offset};
use crate::{MAIN, each, folder, opened, project, texts};

fn hover(editor: &mut Editor, name: &str, marked: &str) -> String {
    let hover = editor.ask("textDocument/hover", editor.at(name, marked));
    hover["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn hover_gives_the_state_of_a_variable_before_its_goal() {
    let (mut editor, _folder) = project();
    for (marked, expected) in
        [("square(2), ^Area", "Area: unbound\n"), ("seen(^Area ===>", "Area: integer, ground\n")]
    {
        let hover = hover(&mut editor, "main.pl", marked);
        assert!(hover.contains(expected) && hover.ends_with("Before this goal."), "{hover}");
    }
}

#[test]
fn hover_does_not_forget_a_caller_that_names_the_module() {
    let module = ":- module(a, [go/0]).\ngo :- inner(1).\ninner(X) :- print(X).\n";
    let (mut editor, _folder) = opened(&[("a.pl", module), ("b.pl", ":- use_module(a).\n")]);
    assert!(hover(&mut editor, "a.pl", "print(^X").contains("ground"));
    editor.replace("b.pl", "\n", "\n:- a:inner(_).\n");
    editor.settle();
    assert!(hover(&mut editor, "a.pl", "print(^X").contains("X: any term, or unbound"));
}

#[test]
fn hover_gives_the_comment_and_the_signatures_of_a_predicate_or_its_summary() {
    let (mut editor, _folder) = project();
    let places =
        [("main.pl", "^area(square(2)"), ("shapes.pl", "^sum_list"), ("main.pl", "^atom_length")];
    let hovers = places.map(|(name, marked)| hover(&mut editor, name, marked));
    insta::with_settings!({snapshot_path => "../../snapshots/commands", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!("server_hover", hovers.join("\n\n---\n\n"));
    });
}

#[test]
fn hints_stand_above_the_predicates_that_have_no_pldoc_line() {
    let text = ":- module(a, [one/1, two/1]).\n\n%! one(-X) is det.\none(1).\n\ntwo(X) :- half(4, X).\nhalf(N, H) :- H is N // 2.\n";
    let (mut editor, _folder) = opened(&[("a.pl", text)]);
    let mut params = editor.document("a.pl");
    params["range"] =
        json!({"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}});
    let hints = editor.ask("textDocument/inlayHint", params);
    assert_eq!(
        texts(&hints, "/label"),
        ["%! two(?X:integer) is semidet.", "%! half(+N:integer, ?H:integer) is semidet."]
    );
    let positions = each(&hints)
        .map(|it| (it["position"]["line"].clone(), it["position"]["character"].clone()));
    assert_eq!(Vec::from_iter(positions), [(4.into(), 0.into()), (6.into(), 26.into())]);
}

/// Asks at the end of a half-typed clause, which is added to `main.pl`.
fn after_typing(editor: &mut Editor, request: &str, typed: &str) -> Value {
    let end = editor.open["main.pl"].0.len();
    editor.edit("main.pl", MAIN.len()..end, typed);
    editor.ask(&format!("textDocument/{request}"), editor.at("main.pl", &format!("{typed}^")))
}

#[test]
fn completion_knows_predicates_variables_operators_and_libraries_in_half_typed_text() {
    let (mut editor, _folder) = project();
    for (typed, expected) in [
        ("go :- are", "area/2"),
        ("go :- dig", "digits//1"),
        ("go :- shapes:ha", "halved/2"),
        ("go :- lists:sum_", "sum_list/2"),
        ("go :- atom_le", "atom_length/2"),
        ("go(Shape, Size, Area) :- print(S", "Shape Size"),
        ("go :- a ===", "===>"),
        (":- use_module(library(dcg/b", "dcg/basics"),
        ("go :- print('are", ""),
        ("go. % are", ""),
    ] {
        let list = after_typing(&mut editor, "completion", typed);
        assert_eq!(texts(&list["items"], "/label").join(" "), expected, "{typed}");
    }
}

#[test]
fn signature_help_follows_the_commas_of_the_innermost_goal() {
    let (mut editor, _folder) = project();
    let help =
        after_typing(&mut editor, "signatureHelp", "go :- area(circle([0',, ')', \",\"]), f(");
    let label = "area(+Shape, -Area:number) is det";
    assert_eq!(texts(&help["signatures"], "/label"), [label]);
    assert_eq!(help["activeParameter"], 1);
    assert_eq!(help["signatures"][0]["parameters"][1]["label"], json!([13, 25]));
    let help = after_typing(&mut editor, "signatureHelp", "go :- append(A, B, ");
    assert_eq!((each(&help["signatures"]).count(), &help["activeSignature"]), (3, &2.into()));
}

#[test]
fn colours_follow_the_operators_that_the_file_declares() {
    let text = ":- op(200, xfy, and).\n/* a\n\u{1F600} */ p(X and 1, \"s\", `c`) :- lists:last(X, and), p(_, _, _).\n";
    let folder = folder(&[("a.pl", text)]);
    let mut editor = Editor::before_greeting(folder.path());
    let welcome = editor.greet(&[""]);
    let legend = &welcome["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    editor.open("a.pl");
    let tokens = editor.ask("textDocument/semanticTokens/full", editor.document("a.pl"));
    let numbers: Vec<u64> = each(&tokens["data"]).map(|it| it.as_u64().unwrap()).collect();
    let (mut line, mut column, mut seen) = (0, 0, Vec::new());
    for token in numbers.chunks(5) {
        (line, column) =
            (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let [start, end] = [column, column + token[2]]
            .map(|it| offset(text, &json!({"line": line, "character": it})));
        let kind = legend[token[3] as usize].as_str().unwrap();
        seen.extend((line > 0).then(|| format!("{} {kind}{}", &text[start..end], token[4])));
    }
    assert_eq!(
        seen.join(", "),
        "/* a comment0, \u{1F600} */ comment0, p function1, X variable0, and operator0, 1 number0, \
         \"s\" string0, `c` string0, :- operator0, lists namespace0, : operator0, last function2, \
         X variable0, p function0, _ variable0, _ variable0, _ variable0"
    );
}
