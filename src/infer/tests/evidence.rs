use super::{Case, case};
use crate::system::Determinism;

/// The witness of failure, with `?` after it if it is not certain.
fn witness(text: &str, entry: &str) -> Option<String> {
    let Case { verdicts, node, name, .. } = case(text, entry);
    verdicts.witness(node).map(|it| it.text(name) + if it.is_certain { "" } else { "?" })
}

fn overlap(text: &str, entry: &str) -> Option<String> {
    let Case { verdicts, node, name, .. } = case(text, entry);
    verdicts.overlap(node).map(|witness| witness.text(name))
}

#[test]
fn a_gap_between_the_clauses_has_a_certain_witness() {
    for (text, entry, expected) in [
        ("sign(N,pos) :- N > 0. sign(N,neg) :- N < 0.", "sign(integer,var)", "sign(0,_)"),
        ("p(N) :- N >= 1. p(N) :- N =< 0.", "p(number)", "p(0.5)"),
        ("p(0). p(1). p(N) :- N > 2. p(N) :- N < 0.", "p(integer)", "p(2)"),
        ("p(X,Y) :- X > Y + 3. p(X,Y) :- X < Y + 3.", "p(integer,integer)", "p(3,0)"),
        ("last([X],X). last([_|T],X) :- last(T,X).", "last(list(any),var)", "last([],_)"),
        ("p([]). p([_]).", "p(list(integer))", "p([0,0])"),
        ("p(a). p(b).", "p(atom)", "p(c)"),
        ("p(X,Y) :- X @< Y. p(X,Y) :- X @> Y.", "p(integer,integer)", "p(0,0)"),
        ("p(X,Y) :- X \\== Y.", "p(atom,atom)", "p(a,a)"),
        ("p(X) :- X > 0, !, X > 1. p(_).", "p(integer)", "p(1)"),
        ("p(X,Y) :- ( X > 0 -> Y = a ; X < 0 -> Y = b ).", "p(integer,var)", "p(0,_)"),
        ("p(X) :- q(X). q(X) :- X =\\= 7.", "p(integer)", "p(7)"),
    ] {
        assert_eq!(witness(text, entry).as_deref(), Some(expected), "{text}");
    }
}

#[test]
fn a_witness_is_not_certain_after_a_goal_that_may_throw() {
    let text = "p(N) :- must_be(positive_integer, N), N > 0.";
    assert_eq!(witness(text, "p(integer)").as_deref(), Some("p(0)?"));
    let text = "p(N) :- q, N > 0. q. q :- throw(again).";
    assert_eq!(witness(text, "p(integer)").as_deref(), Some("p(0)?"));
}

#[test]
fn a_covered_call_has_no_witness() {
    let Case { verdicts, node, .. } = case("p(N) :- N > 0. p(N) :- N < 1.", "p(integer)");
    assert_eq!(verdicts.of(node).determinism, Determinism::Det);
    assert!(verdicts.of(node).covered && verdicts.witness(node).is_none());
}

#[test]
fn clauses_that_overlap_have_a_witness() {
    let text = "max(X,Y,X) :- X >= Y. max(X,Y,Y) :- X =< Y.";
    assert_eq!(overlap(text, "max(integer,integer,var)").as_deref(), Some("max(0,0,_)"));
    assert_eq!(overlap("p(a). p(b).", "p(var)").as_deref(), Some("p(_)"));
    assert_eq!(overlap("p(a) :- nl. p(b).", "p(var)"), None);
}

#[test]
fn a_clause_behind_a_cut_that_is_always_reached_is_not_entered() {
    let text = "p(N) :- N > 0, !. p(N) :- N =< 0, !. p(_).";
    let Case { verdicts, node, clauses, .. } = case(text, "p(integer)");
    let entered: Vec<bool> = clauses.iter().map(|it| verdicts.may_enter(node, *it)).collect();
    assert_eq!(entered, [true, true, false]);
}

#[test]
fn heads_and_goals_that_cannot_fail_are_known() {
    let text = "p(N, [M]) :- M is N + 1, M > 0, nl. p(0, _).";
    let Case { program, verdicts, node, clauses, .. } = case(text, "p(integer,var)");
    let goals = program.clauses[clauses[0]].points().take(3);
    let goals: Vec<bool> = goals.map(|point| verdicts.cannot_fail(node, point)).collect();
    assert_eq!(goals, [true, false, true]);
    assert!(verdicts.head_cannot_fail(node, clauses[0]));
    assert!(!verdicts.head_cannot_fail(node, clauses[1]));
}

#[test]
fn terms_that_compare_equal_unify() {
    let verdict = |steps: &str| {
        let text = format!("p(X, Y) :- compare(O, X, Y), step(O, X, Y). {steps}");
        let Case { verdicts, node, .. } = case(&text, "p(ground,ground)");
        verdicts.of(node).determinism
    };
    assert_eq!(verdict("step(<, _, _). step(=, X, X). step(>, _, _)."), Determinism::Det);
    assert_eq!(verdict("step(<, X, X). step(=, _, _). step(>, _, _)."), Determinism::Semidet);
}
