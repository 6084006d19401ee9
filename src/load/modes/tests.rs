//! Reading declarations.

use super::*;
use crate::load::{Input, LoadOptions, load};
use crate::syntax::pretty;

fn modes(text: &str) -> Vec<String> {
    let input = Input::Text { name: "text.pl".into(), text: text.into() };
    let project = load(&[input], &LoadOptions::default()).unwrap();
    assert_eq!(project.diagnostics, []);
    let argument = |DeclaredArgument { mode, name, type_term }: &DeclaredArgument| {
        let name = name.map_or(String::new(), |name| format!(" {}", name.as_str()));
        let kind = type_term.as_ref().map_or(String::new(), |it| format!(":{}", pretty(it, &[])));
        format!("{mode:?}{name}{kind}")
    };
    let line = |mode: &DeclaredMode| {
        let arguments: Vec<_> = mode.arguments.iter().map(argument).collect();
        let name = project.indicator(mode.predicate);
        format!("{name}({}) {:?}", arguments.join(", "), mode.determinism)
    };
    project.declared_modes().iter().map(line).collect()
}

#[test]
fn every_kind_of_structured_comment_is_read() {
    let text = "%! a(+N:integer, -S) is det.\n%! a(?N, --S)\n%\n%  a(+, +) is prose.\na(_, _).\n\
                %% b(+list(number)) is semidet.\nb(_).\n\
                /** c(:Goal) is nondet\n *  c(@Goal)\n *\n *  c(+Prose)\n */\nc(_).\n";
    let expected = [
        "a/2(Input N:integer, Output S) Some(Det)",
        "a/2(Either N, Unbound S) None",
        "b/1(Input:list(number)) Some(Semidet)",
        "c/1(Meta Goal) Some(Nondet)",
        "c/1(Inspected Goal) None",
    ];
    assert_eq!(modes(text), expected);
}

#[test]
fn a_header_may_span_lines() {
    let text = "%! a(++X,\n%!   !Y)\n%!     is multi.\na(_, _).";
    assert_eq!(modes(text), ["a/2(Ground X, Mutable Y) Some(Multi)"]);
}

#[test]
fn grammar_rules_and_repeated_arguments_get_their_arity() {
    let text = "%! w(-W)// is det.\nw(_) --> [].\n%! v(+A, -B...)\nv(_, _). v(_, _, _).";
    let expected = [
        "w/3(Output W, Either, Either) Some(Det)",
        "v/2(Input A, Output B) None",
        "v/3(Input A, Output B, Output B) None",
    ];
    assert_eq!(modes(text), expected);
}

#[test]
fn prose_and_unknown_predicates_declare_nothing() {
    let text = "%% This (is prose\n\n%! gone(+X) is det.\n%%%% a(+X)\na(_). %! a(-X)\n%!\n/** */";
    assert_eq!(modes(text), [""; 0]);
}

#[test]
fn directives_are_read() {
    let text = ":- mode a(+, -), b(?).\n:- det(b/1).\n\
                :- pred c(A, B) : (list(A, num), var(B)) => int(B) + (not_fails, is_det) # \"\".\n\
                :- pred c/2 : atm * term + is_det.\na(_, _). b(_). c(_, _).";
    let expected = [
        "a/2(Input, Output) None",
        "b/1(Either) None",
        "b/1(Either) Some(Det)",
        "c/2(Input A:list(num), Unbound B:int) Some(Det)",
        "c/2(Input:atm, Either) Some(Semidet)",
    ];
    assert_eq!(modes(text), expected);
}
