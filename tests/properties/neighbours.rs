//! Modules that have nothing to do with each other do not change each other's results.

use hornscope::{CheckOptions, Code};

use crate::projects::{Files, for_seeds};

const META_INTERPRETER: &str = ":- module(solver, [solve/1, learn/1]).
solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(H) :- clause(H, B), solve(B).
solve(G) :- call(G).
learn(Clause) :- assertz(Clause).
names([p0, p1, p2, seen, fact, id, colour]).
:- names(Names), maplist(solve, Names).
";

const COROUTINES: &str = ":- module(lazy, [later/2, apart/2]).
:- use_module(library(clpfd)).
later(X, Y) :- freeze(X, Y = X), when(ground(Y), print(Y)), put_attr(Y, lazy, 1).
apart(X, Y) :- dif(X, Y), X #< Y.
attr_unify_hook(_, _).
";

/// It recurses along other arguments of the functors than the random programs do.
const RECURSIVE_TYPES: &str = ":- module(trees, [depth/2, build/2]).
depth(f(X), N) :- depth(X, N).
depth(g(X, _), N) :- depth(X, N).
depth(g(_, X), N) :- depth(X, N).
depth(node(_, X, _), N) :- depth(X, N).
depth(ball(X), N) :- depth(X, N).
depth(a, 0).
build(0, a).
build(N, g(f(T), node(a, T, b))) :- N > 0, M is N - 1, build(M, T).
";

fn large(facts: usize) -> String {
    let facts = (0..facts).map(|at| format!("row({at}, k{at}).\n"));
    format!(":- module(large, [row/2]).\n{}", facts.collect::<String>())
}

/// It calls the library predicates that the random programs call, in very many ways.
fn busy() -> String {
    let terms = ["a", "1", "_", "[]", "[a]", "[_]", "f(_)", "[1|_]", "2.5", "\"s\""];
    let pairs = terms.iter().flat_map(|a| terms.iter().map(move |b| (a, b)));
    let clauses = pairs.map(|(a, b)| {
        format!("run :- append([{a}], {b}, _), member({a}, [{b}]), maplist(=({a}), [{b}]).\n")
    });
    format!(":- module(busy, [run/0]).\n{}", clauses.collect::<String>())
}

#[test]
fn unrelated_modules_change_no_row_and_no_finding() {
    let neighbours = [
        ("large.pl", large(3_000)),
        ("solver.pl", META_INTERPRETER.to_owned()),
        ("lazy.pl", COROUTINES.to_owned()),
        ("trees.pl", RECURSIVE_TYPES.to_owned()),
        ("busy.pl", busy()),
    ];
    for_seeds(|seed, rng| {
        let alone = Files::random(rng);
        let mut beside = alone.clone();
        for (name, text) in &neighbours {
            beside.0.insert(rng.usize(..=beside.0.len()), (name.to_string(), text.clone()));
        }
        let [alone, beside] = [alone, beside].map(|it| it.results(seed, |it| it.starts_with('m')));
        alone.assert_same(&beside, &format!("seed {seed}"));
    });
}

#[test]
fn a_type_error_behind_a_shared_predicate_is_found_beside_a_large_module() {
    let terms = ["1", "2.5", "\"s\"", "[]", "[a]", "f(a)", "g(_, _)", "_"];
    let exports = (0..=terms.len()).map(|at| format!("e{at}/1")).collect::<Vec<_>>().join(", ");
    let clauses = terms.iter().enumerate().map(|(at, it)| format!("e{at}(X) :- id({it}, X).\n"));
    let text = format!(
        ":- module(kinds, [{exports}]).\nid(X, X).\n{}e8(Y) :- id(text, X), Y is X + 1.\n",
        clauses.collect::<String>()
    );
    let files = Files(vec![("large.pl".into(), large(60_000)), ("kinds.pl".into(), text)]);
    let findings = files.load().check(&CheckOptions::default()).unwrap().findings;
    let found: Vec<_> = findings.iter().map(|it| (it.code, it.at.line)).collect();
    assert_eq!(found, [(Code::TypeError, 11)]);
}
