//! Large inputs end, and with the right result. How fast is for the benchmarks to say.

use hornscope::DomainKind::{Ground, Pos, Types};
use hornscope::{Analysis, Engine, Error, LoadOptions, Project};

use crate::table::{ENGINES, agreed, options, project, table, with};

#[path = "../support/large.rs"]
mod large;

const SOLVERS: [Engine; 2] = [Engine::Magic, Engine::TopDown];

#[test]
fn programs_that_are_large_in_one_direction_succeed_in_both_solvers() {
    for (name, text) in large::programs(5) {
        let project = project(&text);
        for engine in SOLVERS {
            let analysis =
                project.analyze(&with(options(Pos, &["top/0"]), |it| it.engine = engine)).unwrap();
            assert!(
                analysis.predicates.iter().all(|it| it.patterns[0].success.is_some()),
                "{name}"
            );
        }
    }
}

#[test]
fn nesting_up_to_the_limit_is_analysed_and_beyond_it_refused() {
    let nested = |open: &str, close: &str, depth| {
        format!("top :- {}p(a){}.  p(_).", open.repeat(depth), close.repeat(depth))
    };
    for (open, close) in [("p(", ")"), ("\\+ (", ")"), ("(p(b) ; ", ")"), ("call(", ")")] {
        let analysis =
            agreed(&project(&nested(open, close, 1_500)), &options(Pos, &["top/0"]), &SOLVERS);
        assert!(table(&analysis).contains("p/1: A1 => A1"));
    }
    let refusal =
        Project::from_text("deep.pl", &nested("p(", ")", 50_000), &LoadOptions::default())
            .unwrap_err();
    assert!(
        matches!(refusal, Error::Load(_)) && refusal.to_string().contains("deep.pl:1:"),
        "{refusal}"
    );
}

fn widened(analysis: &Analysis) -> Vec<(&str, &str)> {
    analysis.widened.iter().map(|it| (it.predicate.as_str(), it.reason)).collect()
}

#[test]
fn a_recursion_with_too_many_variants_is_coarsened_and_said_to_be() {
    let clause = |at: usize| {
        let args = |own: &str| {
            (0..8)
                .map(|it| if it == at { own.to_owned() } else { format!("X{it}") })
                .collect::<Vec<_>>()
                .join(",")
        };
        format!("p(K,{0}) :- p(K,{0}).\n", args("_"))
    };
    let text = format!(
        "top :- p(k,a,a,a,a,a,a,a,a).  p(_,_,_,_,_,_,_,_,_).\n{}",
        (0..8).map(clause).collect::<String>()
    );
    let analysis = agreed(&project(&text), &options(Ground, &["top/0"]), &ENGINES);
    assert_eq!(widened(&analysis), [("p/9", "variants")]);
    let calls: Vec<&str> =
        analysis.predicates[1].patterns.iter().map(|it| &it.call.text[..]).collect();
    assert_eq!(
        calls,
        [format!("(ground{})", ", ground".repeat(8)), format!("(ground{})", ", any".repeat(8))]
    );
}

#[test]
fn a_callee_is_not_coarsened_by_the_number_of_its_calls() {
    let calls = (0..256).map(|bits: u32| {
        (0..8).map(|at| if bits >> at & 1 == 1 { "a" } else { "_" }).collect::<Vec<_>>().join(",")
    });
    let text: String = calls.map(|args| format!("top :- p({args}).\n")).collect();
    let project = project(&format!("p(_,_,_,_,_,_,_,_).\n{text}"));
    let analysis = agreed(&project, &options(Ground, &["top/0"]), &SOLVERS);
    assert_eq!((widened(&analysis), analysis.predicates[0].patterns.len()), (vec![], 256));
}

#[test]
fn calls_that_double_at_each_level_are_cut_off_and_said_to_be() {
    let args = |at: usize, own: &str| {
        (0..20)
            .map(|it| if it == at { own.to_owned() } else { format!("X{it}") })
            .collect::<Vec<_>>()
            .join(",")
    };
    let level = |at: usize| {
        format!(
            "p{at}({}) :- p{1}({2}), p{1}({3}).\n",
            args(at, "_"),
            at + 1,
            args(at, "a"),
            args(at, "_")
        )
    };
    let text = format!("{}p20({}).", (0..20).map(level).collect::<String>(), args(0, "_"));
    let analysis = agreed(&project(&text), &options(Ground, &["p0/20"]), &SOLVERS);
    assert!(matches!(widened(&analysis)[..], [(_, "variants")]), "{:?}", analysis.widened);
    assert!(analysis.stats.variants < 100_000);
}

#[test]
fn answers_whose_types_grow_too_often_keep_their_classes() {
    // Each clause can answer only once the type has taken in the answer of the one before.
    let term = |at: usize| format!("f{}(a{})", at / 30, at % 30);
    let link = |at| format!("link(X) :- link(Y), Y = {}, X = {}.\n", term(at), term(at + 1));
    let text = format!("link({}).\n{}", term(0), (0..240).map(link).collect::<String>());
    let analysis = agreed(&project(&text), &options(Types, &["link(var)"]), &SOLVERS);
    assert_eq!(widened(&analysis), [("link/1", "pattern-size")]);
    assert_eq!(table(&analysis), "link/1: (var) => (ground_compound)\n");
}

#[test]
fn a_formula_that_outgrows_its_budget_is_weakened_and_said_to_be() {
    // Each of the first 30 arguments implies one that is 30 places further on.
    let (left, right): (Vec<_>, Vec<_>) =
        (0..30).map(|at| (format!("X{at}"), format!("f(X{at},_)"))).unzip();
    let project = project(&format!("p(a,{},{}).", left.join(","), right.join(",")));
    let analysis = agreed(&project, &options(Pos, &[]), &ENGINES);
    assert_eq!(analysis.widened[0].reason, "pattern-size");
    assert!(analysis.predicates[0].patterns[0].success.as_ref().unwrap().text.starts_with("A1"));
}

/// Each module makes another question of each link of the chain.
#[test]
fn a_search_for_names_that_runs_out_of_questions_still_finds_them() {
    let chain = (0..400).map(|at| format!("same{at}(X, Y) :- same{}(X, Y).\n", at + 1));
    let calls = (0..300).map(|at| format!("top :- same0(leaf, Goal), m{at}:Goal.\nm{at}:leaf.\n"));
    let text = String::from_iter(chain.chain(calls)) + "same400(X, X).";
    let analysis = project(&text).analyze(&options(Pos, &["top/0"])).unwrap();
    let leaves =
        analysis.predicates.iter().filter(|it| it.name == "leaf" && !it.patterns.is_empty());
    assert_eq!(leaves.count(), 300);
}
