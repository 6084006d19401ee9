//! `explain`: the chains of calls, and the causes of arguments that are not ground.

#[path = "support/command.rs"]
mod command;

use command::{Run, hornscope};
use serde_json::Value;

fn explain(program: &str, arguments: &str) -> Run {
    let arguments = ["explain", "-", "--predicate"].into_iter().chain(arguments.split(' '));
    hornscope(&arguments.collect::<Vec<_>>(), program)
}

fn patterns(program: &str, arguments: &str) -> Vec<Value> {
    let output = explain(program, &format!("{arguments} --format json")).json();
    list(&output["predicates"][0]["patterns"]).to_vec()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// `line message` for each link to the first pattern.
fn chain(program: &str, arguments: &str) -> Vec<String> {
    let link = |link: &Value| format!("{} {}", link["line"], link["message"].as_str().unwrap());
    list(&patterns(program, arguments)[0]["chain"]).iter().map(link).collect()
}

/// `reason variable` for each step, for the last pattern: the least instantiated.
fn story(program: &str, arguments: &str, moment: &str) -> String {
    let step = |step: &Value| {
        let words = [&step["reason"], &step["variable"]].into_iter().filter_map(Value::as_str);
        words.collect::<Vec<_>>().join(" ")
    };
    let patterns = patterns(program, arguments);
    let steps = list(&patterns.last().unwrap()[moment]["steps"]);
    steps.iter().map(step).collect::<Vec<_>>().join(", ")
}

/// Why `use/1` is called with a term that is not ground, from `top` with any arguments.
#[track_caller]
fn assert_story(program: &str, expected: &str) {
    let entry = if program.starts_with("top(") { "top/1" } else { "top/0" };
    let arguments = format!("use/1 --argument 1 --entry {entry}");
    assert_eq!(story(&format!("{program} use(_)."), &arguments, "at_call"), expected);
}

#[test]
fn the_chain_is_the_shortest_and_shows_no_helper() {
    let program = ":- initialization(top).\n\
                   top :- far, ( true -> \\+ findall(x, ( near ; true ), _) ; true ).\n\
                   far :- farther.\n\
                   farther :- goal(a).\n\
                   near :- goal(b).\n\
                   goal(_).";
    let expected = [
        "1 this directive calls `top/0`",
        "2 `top/0` calls `near/0`",
        "5 `near/0` calls `goal/1` with A1",
    ];
    for engine in ["magic", "top-down", "chaotic", "reference"] {
        assert_eq!(chain(program, &format!("goal/1 --engine {engine}")), expected);
    }
}

#[test]
fn each_pattern_has_its_own_chain() {
    let patterns = patterns("top :- p(a), q.\nq :- p(_).\np(_).", "p/1 --entry top/0");
    let summary = |it: &Value| (it["call"]["args"][0].to_string(), list(&it["chain"]).len());
    let summaries: Vec<_> = patterns.iter().map(summary).collect();
    assert_eq!(summaries, [("\"ground\"".to_owned(), 2), ("\"any\"".to_owned(), 3)]);
}

#[test]
fn indirect_calls_are_named() {
    let last = |program| chain(program, "p/1 --entry top/0").pop().unwrap();
    assert_eq!(
        last("top :- maplist(p, [1]).\np(_)."),
        "1 through `maplist/2`, `top/0` calls `p/1` with A1"
    );
    assert_eq!(
        last("top :- twice(p).\ntwice(G) :- call(G, 1).\np(_)."),
        "2 through a closure, `twice/1` calls `p/1` with A1"
    );
    assert_eq!(
        last("top :- name(G),\ncall(G, 1).\nname(p).\np(_)."),
        "2 this goal is not known before the run, and may call `p/1` with any arguments"
    );
}

#[test]
fn a_written_chain_is_preferred_to_an_unknown_goal() {
    let program = "top :- name(G), call(G), a. a :- b. b :- p. p. name(p).";
    assert_eq!(chain(program, "p/0 --entry top/0").len(), 4);
}

#[test]
fn a_variable_is_followed_up_through_callers() {
    assert_story("top :- use(X), write(X).", "unbound X");
    assert_story("top :- mid(f(X)). mid(Y) :- use(Y).", "passed Y, received Y, unbound X");
    assert_story("top(X) :- use(X).", "passed X, received X, entry");
    assert_story("top(X) :- X = f(Y), use(Y).", "passed Y, tied X, received X, entry");
    assert_story("top(X) :- X =.. L, use(L).", "passed L, tied X, received X, entry");
    let free = story("top(X) :- use(X). use(_).", "use/1 --argument 1 --entry top(var)", "at_call");
    assert_eq!(free, "passed X, received X, free-entry");
}

#[test]
fn a_variable_is_followed_into_callees() {
    assert_story("top :- make(X), use(X). make(a). make(f(_)).", "passed X, left-open X, fact _");
    assert_story(
        "top :- make(X), use(X). make(Y) :- Y = f(Z).",
        "passed X, left-open X, returned Z, unbound Z",
    );
    assert_story("top :- make(X), use(X). make(Y) :- nl.", "passed X, left-open X, untouched Y");
    assert_story("top :- ( X = a ; true ), use(X).", "passed X, branch X");
    assert_story(
        "top :- findall(X, make(X), L), use(L). make(f(_)).",
        "passed L, collected L, left-open X, fact _",
    );
}

#[test]
fn a_callee_is_left_by_the_call_that_entered_it() {
    assert_story(
        "top(A) :- same(_, _), same(A, B), same(B, C), use(C). same(X, X).",
        "passed C, left-open C, returned X, received X, passed B, left-open B, passed A, \
         received A, entry",
    );
}

#[test]
fn an_input_is_blamed_rather_than_another_output() {
    assert_story(
        "top(A) :- two(B, C, A), use(B), write(C). two(X, X, X).",
        "passed B, left-open B, returned X, received X, passed A, received A, entry",
    );
}

#[test]
fn what_cannot_be_followed_is_a_cause() {
    assert_story("top(G) :- call(G, X), use(X).", "passed X, unknown-goal X");
    assert_story("top :- missing(X), use(X).", "passed X, undefined X");
    assert_story("top :- read(F), functor(X, F, 2), use(X).", "passed X, builtin X");
    assert_story("top :- catch(fail, E, use(E)).", "passed E, anything E");
    assert_story("top :- p(X), use(X). :- multifile p/1.", "passed X, left-open X, dynamic");
    assert_story("top(G) :- call(G, use).", "unknown-caller");
    assert_story("top :- maplist([_]>>use(_), [1]).", "library");
    assert_story(
        "top :- assertz(p(f(Y))), p(X), use(X). :- dynamic p/1.",
        "passed X, left-open X, asserted Y, unbound Y",
    );
}

#[test]
fn a_loss_of_precision_is_blamed_on_no_goal() {
    let program = "top :- same(X, Y), one(X), use(Y). same(Z, Z). one(1). use(_).";
    let arguments = "use/1 --argument 1 --entry top/0";
    let lost = story(program, &format!("{arguments} --domain ground"), "at_call");
    assert!(lost.ends_with("imprecise Y"), "{lost}");
    assert_eq!(patterns(program, arguments)[0]["at_call"]["ground"], true);
}

#[test]
fn the_exit_is_explained_by_a_clause() {
    let program = "app([], L, L).\napp([X|Xs], L, [X|Ys]) :- app(Xs, L, Ys).";
    let output = explain(program, "app/3 --argument 3 --entry app(any,ground,var)").ok();
    let expected = "\
% domain pos; entries: those given with --entry
% `call` holds when a predicate is called, and `exit` when that call succeeds.
% In a formula, X says that the argument X is ground, and true says nothing.
% & is and, | is or, -> is implies, <-> is exactly when.

app/3 (Xs, L, Ys)  call L  exit L & (Xs <-> Ys)
note: argument 3 may not be ground at the call
 --> <stdin>:1:1
  |
1 | app([], L, L).
  | ^^^^^^^^^^^^^ `app/3` is an entry, with its argument 3 unbound
note: argument 3 may not be ground at the exit
 --> <stdin>:2:17
  |
2 | app([X|Xs], L, [X|Ys]) :- app(Xs, L, Ys).
  |                 ^ this clause succeeds with `X` in argument 3
  |
 ::: <stdin>:2:6
  |
2 | app([X|Xs], L, [X|Ys]) :- app(Xs, L, Ys).
  |      ^ `X` comes from the caller, in argument 1
  |
 ::: <stdin>:1:1
  |
1 | app([], L, L).
  | ^^^^^^^^^^^^^ `app/3` is an entry, and its argument 1 need not be ground
  |
  = help: `--entry` can say what a run passes, as in `--entry 'p(ground,var)'`
";
    assert_eq!(output, expected);
}

#[test]
fn it_says_when_there_is_nothing_to_explain() {
    let program = "top :- p(a), stuck(_). p(_). stuck(_) :- fail. spare(_).";
    let says = |predicate, text| {
        let output = explain(program, &format!("{predicate} --argument 1 --entry top/0")).ok();
        assert!(output.contains(text), "{output}");
    };
    says("p/1", "argument 1 is ground at the call\nnote: argument 1 is ground at the exit");
    says("stuck/1", "there is no exit, since this call never succeeds");
    says("spare/1", "`spare/1` is never called");
}

#[test]
fn predicates_are_named_with_modules_and_as_grammar_rules() {
    for name in ["word/3", "word//1", "m:word//1"] {
        assert_eq!(patterns(":- module(m, [word//1]). word(X) --> [X].", name).len(), 1);
    }
}

#[test]
fn a_wrong_question_gets_one_message() {
    let refusal = |arguments| {
        let run = explain("length_of([], 0).", arguments);
        assert_eq!((run.status, run.out.as_str()), (2, ""));
        run.err
    };
    assert_eq!(
        refusal("lenght_of/2"),
        "error: the program has no predicate `lenght_of/2`; did you mean `length_of/2`?\n"
    );
    assert_eq!(
        refusal("length_of/2 --argument 3"),
        "error: `length_of/2` has no argument 3: they are numbered from 1 to 2\n"
    );
    assert!(refusal("length_of/2 --argument 0").contains("no argument 0"));
    for malformed in ["length_of", "length_of/-1", "X/2", "(", "p/99999999999999999999"] {
        assert!(refusal(malformed).contains("expected NAME/ARITY"), "{malformed}");
    }
    assert!(refusal("length_of/2 --goal-independent").contains("cannot be used with"));
}

#[test]
fn a_long_chain_is_cut_in_text_and_whole_in_json() {
    let length = 2_000;
    let links: String = (0..length).map(|at| format!("p{at}(X) :- p{}(X).\n", at + 1)).collect();
    let program = format!("{links}p{length}(_).");
    assert_eq!(chain(&program, &format!("p{length}/1 --entry p0/1")).len(), length + 1);
    let output = explain(&program, "p0/1 --argument 1 --entry p0/1").ok();
    assert!(output.contains("more steps") && output.lines().count() < 200, "{output}");
    assert!(output.contains("this fact has a variable in argument 1"), "{output}");
}

#[test]
fn a_callee_that_is_passed_twice_is_told_once() {
    let level = |at: usize| format!("p{at}(X, Z) :- p{0}(X, Y), p{0}(Y, Z).\n", at + 1);
    let program = (0..64).map(level).collect::<String>() + "p64(X, X).";
    let story = story(&program, "p0/2 --argument 2 --entry p0/2", "at_exit");
    assert!(story.ends_with("entry") && story.split(", ").count() < 1_000, "{story}");
}

#[test]
fn every_open_argument_of_some_examples_has_a_cause() {
    let mut stories = 0;
    for name in ["qsort", "closures", "database", "grammar", "all_solutions"] {
        let program = std::fs::read_to_string(format!("examples/{name}.pl")).unwrap();
        let analysis = hornscope(&["analyze", "-", "--format", "json"], &program).json();
        for predicate in list(&analysis["predicates"]) {
            let (name, arity) = (predicate["name"].as_str().unwrap(), &predicate["arity"]);
            for argument in 1..=arity.as_u64().unwrap() {
                let patterns =
                    patterns(&program, &format!("'{name}'/{arity} --argument {argument}"));
                let moments = patterns.iter().flat_map(|it| [&it["at_call"], &it["at_exit"]]);
                for moment in moments.filter(|moment| moment["ground"] == false) {
                    let cause = list(&moment["steps"]).last().and_then(|it| it["reason"].as_str());
                    let halfway = ["passed", "received", "returned", "asserted", "tied"];
                    assert!(cause.is_some_and(|it| !halfway.contains(&it)), "{name}: {moment}");
                    stories += 1;
                }
            }
        }
    }
    assert!(stories > 20, "{stories}");
}
