//! `hornscope server`, driven as an editor drives it.

mod changes;
#[path = "../support/command.rs"]
mod command;
#[path = "../support/editor.rs"]
mod editor;
mod edits;
mod information;
mod navigation;
mod upkeep;

use editor::Editor;
use serde_json::Value;
use tempfile::TempDir;

const SHAPES: &str = "\
:- module(shapes, [area/2, total/2, digits//1]).
:- use_module(library(dcg/basics), [digit//1]).

%!  area(+Shape, -Area:number) is det.
%
%   The area of <b>Shape</b>. See total/2 and ```.

area(square(Side), Area) :- Area is Side * Side.
area(circle(Radius), Area) :- Area is pi * Radius ** 2.

total(Shapes, Total) :-
    maplist(area, Shapes, Areas),
    sum_list(Areas, Sum),
    twice(halved, Sum, Total).

twice(Goal, X, Z) :- call(Goal, X, Y), call(Goal, Y, Z).

halved(X, Y) :- Y is X / 2.

digits([D|Ds]) --> digit(D), digits(Ds).
digits([]) --> [].
";

const MAIN: &str = "\
:- use_module(shapes, [area/2, digits//1]).
:- op(700, xfx, ===>).
:- dynamic seen/1.
:- initialization(main).

main :-
    area(square(2), Area),
    atom_length('\u{1F600}', Size), assertz(seen(Area ===> Size)),
    phrase(digits(_), `12`),
    forall(seen(Step), print(Step)).
";

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::Builder::new().prefix("a b\u{e9}#").tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// An editor with all the Prolog files of a new folder open, and checked.
fn opened(files: &[(&str, &str)]) -> (Editor, TempDir) {
    let folder = folder(files);
    let mut editor = Editor::on(folder.path());
    files.iter().filter(|it| it.0.ends_with(".pl")).for_each(|(name, _)| editor.open(name));
    editor.settle();
    (editor, folder)
}

fn project() -> (Editor, TempDir) {
    opened(&[("shapes.pl", SHAPES), ("main.pl", MAIN)])
}

fn each(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list")).iter()
}

fn texts<'a>(list: &'a Value, pointer: &str) -> Vec<&'a str> {
    each(list).map(|it| it.pointer(pointer).unwrap().as_str().unwrap()).collect()
}
