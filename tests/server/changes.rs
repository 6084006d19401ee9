//! Code actions and renaming.

use serde_json::Value;

use crate::editor::{Editor, offset};
use crate::{MAIN, SHAPES, each, opened, project, texts};

fn apply(editor: &mut Editor, edit: &Value) {
    for name in Vec::from_iter(editor.open.keys().cloned()) {
        let edits = edit["changes"].get(editor.uri(&name)).into_iter().flat_map(each);
        let text = &editor.open[&name].0;
        let bytes = |it: &Value| ["start", "end"].map(|side| offset(text, &it["range"][side]));
        let mut edits: Vec<_> =
            edits.map(|it| (bytes(it), it["newText"].as_str().unwrap())).collect();
        edits.sort_unstable();
        for ([start, end], new) in edits.into_iter().rev() {
            editor.edit(&name, start..end, new);
        }
    }
    editor.settle();
}

/// The text of `a.pl` after the action of that title.
#[track_caller]
fn act(editor: &mut Editor, marked: &str, title: &str) -> String {
    let actions = editor.ask("textDocument/codeAction", editor.at("a.pl", marked));
    let action = each(&actions).find(|it| it["title"] == title);
    apply(editor, &action.unwrap_or_else(|| panic!("{:?}", texts(&actions, "/title")))["edit"]);
    editor.open["a.pl"].0.clone()
}

#[test]
fn each_action_removes_its_finding_and_keeps_the_line_ends() {
    let text =
        ":- module(a, [go/1]).\r\n\r\ngo(Lone) :-\r\n    writln(x), far(_), blank(_, _).\r\n";
    let far = ":- module(b, [far/1]).\nfar(1).\n";
    let (mut editor, _folder) = opened(&[("a.pl", text), ("lib/b.pl", far)]);
    assert_eq!(editor.codes("a.pl").len(), 4);
    act(&mut editor, "^writln", "Change to `writeln`");
    act(&mut editor, "^far(_)", "Import far/1 from `'lib/b'`");
    act(&mut editor, "^blank", "Import it from `library(dcg/basics)`");
    act(&mut editor, "^Lone", "Silence singleton-variable here");
    assert_eq!(
        act(&mut editor, "^go(Lone", "Write the PlDoc line of go/1").replace("\r\n", "|"),
        ":- module(a, [go/1]).|:- use_module('lib/b', [far/1]).|\
         :- use_module(library(dcg/basics), [blank/2]).||% hornscope: ignore(singleton-variable)|\
         %! go(?Lone) is semidet.|go(Lone) :-|    writeln(x), far(_), blank(_, _).|"
    );
    assert_eq!(editor.codes("a.pl"), [""; 0]);
}

fn rename(editor: &mut Editor, name: &str, marked: &str, new: &str) -> Result<(), String> {
    let mut params = editor.at(name, marked);
    params["newName"] = new.into();
    let response = editor.response("textDocument/rename", params);
    let refusal = || response["error"]["message"].as_str().unwrap().to_owned();
    apply(editor, response.get("result").ok_or_else(refusal)?);
    Ok(())
}

#[test]
fn a_predicate_is_renamed_wherever_it_is_named() {
    let (mut editor, _folder) = project();
    let (mut shapes, mut main) = (SHAPES.to_owned(), MAIN.to_owned());
    for (name, marked, old, new) in [
        ("main.pl", "^area(square(2)", "area", "surface"),
        ("shapes.pl", "^halved(X", "halved", "'Half'"),
        ("shapes.pl", "See ^total", "total", "sum"),
        ("main.pl", "^digits(_)", "digits", "figures"),
        ("main.pl", "^seen/1", "seen", "noted"),
        ("shapes.pl", "Radi^us)", "Radius", "R"),
    ] {
        assert_eq!(rename(&mut editor, name, marked, new), Ok(()));
        shapes = shapes.replace(old, new).replace("The surface of", "The area of");
        main = main.replace(old, new);
        assert_eq!([&editor.open["shapes.pl"].0, &editor.open["main.pl"].0], [&shapes, &main]);
    }
}

#[test]
fn a_renaming_that_may_change_the_meaning_is_refused_with_the_reason() {
    let text = "\
:- module(a, [go/1, plain/1]).
:- op(700, xfx, likes).
:- multifile hook/0.
go(Kind) :- step(Goal), call(Goal, Kind), G = passed(1), G, a likes b, old, plain(point(1)).
step(stored).
stored(_).
passed(_).
a likes b.
old.
hook.
plain(X) :- point(X).
point(_).
:- if(fail).
older :- old.
:- endif.
";
    let (mut editor, _folder) = opened(&[("a.pl", text)]);
    for (marked, new, reason) in [
        ("^stored(_)", "x", "known only at run time may call it, and its name is data at a.pl:5"),
        ("^passed(_)", "x", "its name is data at a.pl:4"),
        ("^likes b.", "x", "written as an operator at a.pl:4"),
        ("^old.\nhook", "x", "text that is not loaded, at a.pl:14"),
        ("^hook.", "x", "outside the project"),
        ("^call(", "x", "belongs to the Prolog system"),
        ("^plain(X)", "step", "step/1 has a meaning in `a` already"),
        ("^plain(X)", "atom", "atom/1 has a meaning"),
        ("^plain(X)", "Plain", "`Plain` is not an atom"),
        ("go(^Kind", "Goal", "has a variable `Goal` already"),
        ("go(^Kind", "kind", "not the name of a variable"),
    ] {
        let refusal = rename(&mut editor, "a.pl", marked, new).unwrap_err();
        assert!(refusal.contains(reason), "{marked}: {refusal}");
    }
    // A term that only looks like a goal is neither changed nor in the way.
    assert_eq!(rename(&mut editor, "a.pl", "^point(_)", "spot"), Ok(()));
    assert_eq!(
        editor.open["a.pl"].0,
        text.replace("point(X)", "spot(X)").replace("point(_)", "spot(_)")
    );
}
