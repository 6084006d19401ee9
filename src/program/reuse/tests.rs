//! What an edit makes the normaliser do again.

use super::Normalised;
use crate::load::{Input, LoadOptions, Workspace};
use crate::program::{CompileOptions, compile, compile_with};

const MAIN: &str = ":- module(main, [go/1]).
:- use_module(util).
go(Xs) :- twice(show, Xs), helper(f(Xs)).
show(X) :- print(X).
";

const UTIL: &str = ":- module(util, [twice/2, helper/1]).
twice(G, X) :- call(G, X), call(G, X).
helper(X) :- inner(X).
inner(_).
";

/// How many units are made again after an edit of `util.pl`. The program must be a fresh one's.
fn made_after(from: &str, to: &str) -> usize {
    assert!(UTIL.contains(from));
    let input = |name: &str, text: &str| Input::Text { name: name.into(), text: text.into() };
    let inputs = [input("main.pl", MAIN), input("util.pl", UTIL)];
    let mut workspace = Workspace::new(&inputs, &LoadOptions::default()).unwrap();
    let (options, mut kept) = (CompileOptions::default(), Normalised::default());
    compile_with(&workspace.load().unwrap(), &options, Some(&mut kept), |_| ()).unwrap();
    assert!(kept.made >= 5);
    workspace.set_text("util.pl".as_ref(), UTIL.replace(from, to).into());
    let project = workspace.load().unwrap();
    let (again, ()) = compile_with(&project, &options, Some(&mut kept), |_| ()).unwrap();
    assert_eq!(format!("{again:?}"), format!("{:?}", compile(&project, &options).unwrap()));
    kept.made
}

#[test]
fn moving_lines_normalises_nothing() {
    assert_eq!(made_after(":- module", "% A remark.\n\n:- module"), 0);
    assert_eq!(made_after("helper(X) :-", "hidden(1).\nhelper(X) :-"), 0);
}

#[test]
fn a_new_body_leaves_the_callers_alone() {
    assert_eq!(made_after("inner(_).", "inner(X) :- atom(X)."), 1);
}

#[test]
fn a_caller_follows_the_heads_and_the_properties_of_its_callee() {
    // The caller, the callee, and the callee's version for `f(_)`.
    assert_eq!(made_after("helper(X) :-", "helper(f(X)) :-"), 3);
    assert_eq!(made_after("inner(_).", ":- dynamic inner/1.\ninner(_)."), 2);
}

#[test]
fn a_goal_follows_the_meaning_of_its_name() {
    assert_eq!(made_after("inner(_).", "other(_)."), 1);
}
