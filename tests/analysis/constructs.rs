//! Control constructs, closures, the database and entries.
//!
//! Most tests have a clause `top :- Body, see(Variables)`, and look at how `see` is called.

use hornscope::DomainKind::{Ground, Pos, Shfr, Types};
use hornscope::{DomainKind, Variants};

use crate::table::{DOMAINS, ENGINES, agreed, options, project, rows, table, with};

/// The calls of `see`, whatever its arity.
#[track_caller]
pub fn seen(domain: DomainKind, text: &str) -> String {
    let text = format!("{text}\nsee(_). see(_,_). see(_,_,_).");
    let rows = rows(&text, &options(domain, &["top/0"]), "see");
    rows.iter().map(|row| row.split(" => ").next().unwrap()).collect::<Vec<_>>().join(" or ")
}

fn assumed(text: &str) -> Vec<(&'static str, usize)> {
    let analysis = project(text).analyze(&options(Pos, &["top/0"])).unwrap();
    analysis.assumptions.iter().map(|note| (note.kind, note.line)).collect()
}

#[test]
fn only_branches_that_keep_bindings_keep_them() {
    assert_eq!(seen(Pos, "top :- (X = a ; Y = b), see(X, Y)."), "A1 | A2");
    assert_eq!(seen(Pos, "top :- (X = a -> Y = b ; Y = c), see(X, Y)."), "A2");
    assert_eq!(seen(Pos, "top :- (X = a *-> Y = b), see(X, Y)."), "A1 & A2");
    assert_eq!(
        seen(Shfr, "top :- \\+ \\+ X = a, forall(Y = b, true), see(X, Y)."),
        "(free, free) sharing [[A1],[A2]]"
    );
    assert_eq!(seen(Pos, "top :- \\+ (X = a, see(X))."), "A1");
}

#[test]
fn a_cut_hides_no_clause() {
    assert_eq!(seen(Ground, "top :- p(X), see(X).  p(a) :- !.  p(_)."), "(any)");
}

#[test]
fn a_caught_ball_is_unknown() {
    assert_eq!(
        seen(Shfr, "top :- catch(X = a, Ball, see(X, Ball))."),
        "(free, any) sharing [[A1],[A2]]"
    );
    assert_eq!(seen(Pos, "top :- catch(X = a, _, X = b), see(X)."), "A1");
}

#[test]
fn all_solutions_are_copies() {
    assert_eq!(
        seen(Types, "top :- findall(X, member(X, [1,2]), L), see(X, L)."),
        "(var, list(integer))"
    );
    assert_eq!(seen(Pos, "top :- findall(X, true, L), X = a, see(L)."), "true");
    assert_eq!(seen(Pos, "top :- copy_term(X, Y), X = a, see(Y)."), "true");
    assert_eq!(seen(Types, "top :- findall(_, fail, L), see(L)."), "([])");
    assert_eq!(seen(Pos, "top :- bagof(X, p(X, Y), L), see(X, Y, L).  p(1, a)."), "A2 & A3");
    assert_eq!(seen(Pos, "top :- setof(X, Y^p(X, Y), L), see(X, Y, L).  p(1, a)."), "A3");
    assert_eq!(
        seen(Pos, "top :- q(X, Y), bagof(X, p(X, Y), _), see(Y).  p(1, f(1)).  q(X, f(X))."),
        "true"
    );
}

#[test]
fn a_known_closure_keeps_its_precision() {
    let add = "add(X, Y, Z) :- Z is X + Y.";
    assert_eq!(seen(Pos, &format!("top :- maplist(add(1), [1,2], L), see(L).  {add}")), "A1");
    assert_eq!(seen(Pos, &format!("top :- foldl(add, [1,2], 0, S), see(S).  {add}")), "A1");
    assert_eq!(seen(Pos, &format!("top :- G = add(1), call(G, 2, S), see(S).  {add}")), "A1");
    assert_eq!(seen(Pos, "top :- K = k, maplist([X,Y]>>(Y = K-X), [1], L), see(L)."), "A1");
    assert_eq!(
        seen(Pos, "top :- phrase((digit(D), \"x\"), `1x`), see(D).  digit(D) --> [D]."),
        "A1"
    );
    for declaration in ["", ":- meta_predicate twice(2, ?, ?)."] {
        let twice = "twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z).";
        let text = format!("{declaration} top :- twice(add(1), 0, N), see(N).  {twice}  {add}");
        assert_eq!((seen(Pos, &text).as_str(), assumed(&text)), ("A1", vec![]));
    }
}

#[test]
fn a_lambda_binds_only_what_it_declares_free() {
    assert_eq!(seen(Shfr, "top :- call([X]>>(Y = X), a), see(Y)."), "(free) sharing [[A1]]");
    assert_eq!(seen(Pos, "top :- maplist(Y/[X]>>(Y = X), [a]), see(Y)."), "A1");
    // Once the library is loaded it compiles lambdas, and `K` is then a new variable in this one.
    assert_eq!(
        seen(
            Pos,
            ":- use_module(library(yall)).  top :- K = k, maplist([Y]>>(Y = K), [L]), see(L)."
        ),
        "true"
    );
}

#[test]
fn closures_that_grow_or_apply_themselves_end() {
    assert_eq!(seen(Pos, "top :- p(see(a)).  p(G) :- call(G), p((G, G))."), "A1 or true");
    assert!(assumed("top :- F = [X]>>call(X, X), call(F, F).").contains(&("unknown-goal", 1)));
}

#[test]
fn an_unknown_closure_calls_the_names_that_reach_it() {
    let text = "top :- pick(G),\n call(G, a).  pick(named).  named(_).  unnamed(_).";
    assert_eq!(rows(text, &options(Pos, &["top/0"]), "named"), ["true => true"]);
    assert_eq!(rows(text, &options(Pos, &["top/0"]), "unnamed"), [""; 0]);
    assert_eq!(assumed(text), [("unknown-goal", 2)]);
    assert_eq!(assumed("top :- read(G),\n\n maplist(G, [1])."), [("unknown-goal", 3)]);
}

#[test]
fn a_private_dynamic_predicate_succeeds_with_what_is_asserted() {
    let store = ":- dynamic f/1.  add(X) :- assertz(f(X)).";
    assert_eq!(seen(Types, &format!("{store} top :- f(X), see(X).  top :- add(1).")), "(integer)");
    assert_eq!(
        seen(Pos, &format!("{store} top :- add(1), add(_), retract(f(X)), see(X).")),
        "true"
    );
    assert_eq!(seen(Pos, &format!("{store} top :- f(X), see(X).")), "");
    assert_eq!(seen(Pos, &format!("{store} top :- read(C), assertz(C), f(X), see(X).")), "true");
    assert_eq!(seen(Pos, &format!("{store} top :- assertz((f(X) :- see(X))).")), "true");
}

#[test]
fn what_others_can_define_may_succeed_with_anything() {
    let anything = "(any, any) sharing [[A1],[A1,A2],[A2]]";
    for start in
        [":- module(m, [top/0, f/2]). :- dynamic f/2. f(a, b).", ":- multifile f/2. f(a, b).", ""]
    {
        assert_eq!(seen(Shfr, &format!("{start} top :- f(X, Y), see(X, Y).")), anything);
    }
}

#[test]
fn a_delayed_goal_takes_the_freeness_of_its_variables() {
    let text = "top :- freeze(X, Y = 1), var(Y), X = a, see(Y).";
    assert_eq!(seen(Shfr, text), "(any) sharing [[A1]]");
    assert_eq!(seen(Pos, "top :- freeze(X, see(X))."), "true");
    assert_eq!(seen(Shfr, "top :- read(Y), var(Y), see(Y)."), "(free) sharing [[A1]]");
}

#[test]
fn a_term_that_is_changed_in_place_keeps_no_arguments() {
    let text =
        "top :- S = state(none), set(S), S = state(X), see(X).  set(S) :- nb_setarg(1, S, f(_)).";
    assert_eq!(seen(Types, text), "(any)");
    assert_eq!(assumed(text), []);
}

#[test]
fn a_meta_argument_arrives_qualified() {
    assert_eq!(seen(Types, ":- meta_predicate p(:).  top :- p(_).  p(X) :- see(X)."), "(compound)");
}

#[test]
fn tabling_with_modes_combines_the_answers() {
    let text = ":- table p(lattice(or/3)).  p(a).  or(_, _, _).  top :- p(X), see(X).";
    assert_eq!(seen(Pos, text), "true");
    assert_eq!(rows(text, &options(Pos, &["top/0"]), "or"), ["A2 => A2"]);
    for (mode, expected) in
        [("min", "(integer)"), ("sum", "(integer)"), ("lattice(pair/3)", "(integer;string)")]
    {
        let text = format!(
            ":- table p(_, {mode}).  p(a, 1).  p(a, 2).  pair(_, _, \"both\").  top :- p(a, X), see(X)."
        );
        assert_eq!(seen(Types, &text), expected, "{mode}");
    }
}

#[test]
fn a_cyclic_unification_succeeds() {
    for domain in DOMAINS {
        assert_ne!(seen(domain, "top :- X = f(X), see(X)."), "");
    }
}

#[test]
fn only_multivariance_keeps_the_caller() {
    let text = "same(X, X).  main :- same(a, P), same(_, Q), keep(P, Q).  keep(_, _).";
    let multi = options(Ground, &["main/0"]);
    assert_eq!(rows(text, &multi, "keep"), ["(ground, any) => (ground, any)"]);
    assert_eq!(
        rows(text, &with(multi, |it| it.variants = Variants::Mono), "keep"),
        ["(any, any) => (any, any)"]
    );
}

#[test]
fn a_pattern_holds_for_every_call_that_it_covers() {
    let text = "top :- p(b).  top :- read(X), p(X).  p(a).";
    assert_eq!(rows(text, &options(Pos, &["top/0"]), "p"), ["A1 => A1", "true => A1"]);
    assert_eq!(rows("top :- p(b).  p(a).", &options(Pos, &["top/0"]), "p"), ["A1 => fails"]);
    let text = "top :- open(f(a), _), open(_, _).  open(f(X), X).";
    assert_eq!(
        rows(text, &options(Ground, &["top/0"]), "open"),
        ["(ground, any) => (ground, ground)", "(any, any) => (any, any)"]
    );
}

#[test]
fn entries_follow_the_first_rule_that_applies() {
    let called = |text: &str, entries| {
        let table = table(&agreed(
            &project(&format!("{text} a(_). b(_). c(_).")),
            &options(Pos, entries),
            &ENGINES,
        ));
        table.lines().map(|line| line.split(" =>").next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(called("", &[]), ["a/1: true", "b/1: true", "c/1: true"]);
    assert_eq!(called(":- initialization(b(1)).", &[]), ["b/1: A1"]);
    assert_eq!(called(":- module(m, [a/1]). :- b(1).", &[]), ["a/1: true", "b/1: A1"]);
    assert_eq!(called(":- module(m, [a/1]). :- entry(c(ground)).", &[]), ["c/1: A1"]);
    assert_eq!(called(":- module(m, [a/1]). :- entry(c(ground)).", &["m:b(++)"]), ["b/1: A1"]);
    assert_eq!(
        called(":- module(m, []). user:portray(X) :- c(X).", &[]),
        ["portray/1: true", "c/1: true"]
    );
}

#[test]
fn an_entry_may_be_written_as_in_pldoc() {
    let entry = "p(+Items:list(atom), +Any, Count:integer, -Last:atom)";
    assert_eq!(
        rows("p(_, _, _, end).", &options(Types, &[entry]), "p"),
        rows("p(_, _, _, end).", &options(Types, &["p(list(atom), nonvar, integer, var)"]), "p")
    );
}

#[test]
fn ciao_entries_are_read() {
    let text = ":- entry p(A,B) : (list(A,num), var(B)).  p(X, X).";
    assert_eq!(
        rows(text, &options(Types, &[]), "p"),
        ["(list(number), var) => (list(number), list(number))"]
    );
}

#[test]
fn a_lambda_sees_what_its_callee_has_bound() {
    let text = "top :- run([_]>>see(Y), [[Y]]).  run(G, T) :- T = [[a]], call(G, _).";
    assert_eq!(seen(Shfr, text), "(ground)");
}

#[test]
fn a_goal_in_a_format_is_called() {
    for goal in ["format('~@', [see(a)])", "format(atom(_), '~@', [see(a)])"] {
        assert!(seen(Pos, &format!("top :- {goal}.")).starts_with("true"));
    }
}

#[test]
fn an_aggregate_has_the_type_of_its_operation() {
    let text =
        "top :- aggregate_all(count, p(_), N), aggregate_all(bag(X), p(X), L), see(N, L).  p(a).";
    assert_eq!(seen(Types, text), "(integer, list(oneof([a])))");
}

#[test]
fn goals_that_the_system_finds_in_data_are_called() {
    for goal in [
        "findall(q(X), member(X, [1]), L), concurrent(2, L, [])",
        "pick(G), format(\"~@\", [G])",
        "format(`~@`, [q(1)])",
        "thread_create(true, _, [at_exit(q(1))])",
        "write_term(a, [portray_goal(q)])",
    ] {
        assert_eq!(
            seen(Pos, &format!("top :- {goal}.  pick(q(1)).  q(X) :- see(X).")),
            "true",
            "{goal}"
        );
    }
}

#[test]
fn a_lambda_may_be_compiled_once_anything_may_have_loaded_its_library() {
    for start in [":- use_module(library(clpfd)).", ":- maplist([X]>>(X = 1), [_])."] {
        for goal in ["maplist([_]>>see(Y), [2])", "call({}/see(Y))"] {
            assert_eq!(seen(Pos, &format!("{start} top :- Y = 1, {goal}.")), "true");
        }
    }
    assert_eq!(
        seen(Pos, ":- use_module(library(lists)). top :- Y = 1, maplist([_]>>see(Y), [2])."),
        "A1"
    );
}

#[test]
fn a_goal_that_runs_at_a_cut_or_a_resumption_may_bind_what_was_unbound() {
    assert_eq!(
        seen(Types, "top :- call_cleanup(member(_, [1,2]), Y = 1), var(Y), !, see(Y)."),
        "(any)"
    );
    assert!(
        seen(Types, "top :- reset(q(X), _, _), X = 1.  q(X) :- var(X), shift(a), see(X).")
            .starts_with("(any)")
    );
}

#[test]
fn changes_to_static_predicates_are_assumed_away() {
    for goal in ["assertz(p(a))", "abolish(p/1)", "G = assertz(last(a, b)), G"] {
        assert!(
            assumed(&format!("top :- {goal}.  p(1).")).contains(&("changed-predicate", 1)),
            "{goal}"
        );
    }
}

#[test]
fn arguments_that_an_entry_says_to_share_are_not_free() {
    let text = ":- entry q(A,B) : (var(A), var(B), mshare([[A,B]])).  q(1, B) :- p(B).  p(_).";
    assert_eq!(rows(text, &options(Types, &[]), "p"), ["(any) => (any)"]);
}

/// The patterns of a project of two modules.
fn of_modules(main: &str, other: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.pl"), format!(":- module(main, [top/0]). {main}"))
        .unwrap();
    std::fs::write(folder.path().join("other.pl"), other).unwrap();
    let project = hornscope::Project::load(&[folder.path()], &Default::default()).unwrap();
    table(&agreed(&project, &options(Pos, &["top/0"]), &ENGINES))
}

#[test]
fn a_transparent_predicate_calls_and_asserts_in_its_callers_module() {
    let other =
        ":- module(other, [run/0]). :- module_transparent run/0. run :- once(hook), assertz(d(1)).";
    let table = of_modules(":- use_module(other). :- dynamic d/1. top :- run, d(_). hook.", other);
    assert!(
        table.contains("hook/0: true => true") && table.contains("top/0: true => true"),
        "{table}"
    );
}

#[test]
fn an_unknown_goal_may_call_a_predicate_by_its_alias() {
    let main = ":- use_module(other, [r/1 as s]). top :- pick(G), call(G, 1). pick(s).";
    assert!(of_modules(main, ":- module(other, [r/1]). r(_).").contains("r/1: true => true"));
}

#[test]
fn a_lambdas_copy_keeps_what_it_shares_with_its_free_variables() {
    let text = "top :- same(A, B), call({B}/[X]>>(X = A), Y), see(B, Y).  same(X, X).";
    assert!(seen(Shfr, text).contains("[A1,A2]"));
}

#[test]
fn each_must_be_has_the_effect_of_its_own_type() {
    let (count, goal) = ("count(N) :- must_be(integer, N).", "goal(G) :- must_be(callable, G).");
    for text in [format!("{count} {goal}"), format!("{goal} {count}")] {
        assert_eq!(rows(&text, &options(Pos, &[]), "count"), ["true => A1"]);
        assert_eq!(rows(&text, &options(Pos, &[]), "goal"), ["true => true"]);
    }
}
