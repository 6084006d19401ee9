//! Large inputs end, and with the right result. How fast is for the benchmarks to say.

use hornscope::DomainKind::{Ground, Pos};
use hornscope::{Engine, Error, LoadOptions, Project};

use crate::table::{agreed, options, project, table, with};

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

#[test]
fn too_many_variants_are_joined_and_said_to_be() {
    let calls = (0..256).map(|bits: u32| {
        (0..8).map(|at| if bits >> at & 1 == 1 { "a" } else { "_" }).collect::<Vec<_>>().join(",")
    });
    let text: String = calls.map(|args| format!("top :- p({args}).\n")).collect();
    let analysis = project(&format!("p(_,_,_,_,_,_,_,_).\n{text}"))
        .analyze(&options(Ground, &["top/0"]))
        .unwrap();
    assert_eq!(
        (analysis.widened[0].predicate.as_str(), analysis.widened[0].reason),
        ("p/8", "variants")
    );
    let patterns = &analysis.predicates[0].patterns;
    assert!(patterns.len() < 100 && patterns.iter().any(|it| !it.call.text.contains("ground")));
}

#[test]
fn a_formula_that_outgrows_its_budget_is_weakened_and_said_to_be() {
    // Each of the first 30 arguments implies one that is 30 places further on.
    let (left, right): (Vec<_>, Vec<_>) =
        (0..30).map(|at| (format!("X{at}"), format!("f(X{at},_)"))).unzip();
    let analysis = project(&format!("p(a,{},{}).", left.join(","), right.join(",")))
        .analyze(&options(Pos, &[]))
        .unwrap();
    assert_eq!(analysis.widened[0].reason, "pattern-size");
    assert!(analysis.predicates[0].patterns[0].success.as_ref().unwrap().text.starts_with("A1"));
}
