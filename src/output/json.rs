//! Results as JSON.

use std::time::Duration;

use serde::Serialize;
use serde_json::{Value, json};

use super::comparison::Run;
use super::{FORMAT_VERSION, milliseconds};
use crate::analysis::{Analysis, Difference, Note, Options, Predicate, SideReport, Stats, Widened};
use crate::error::word;
use crate::program::EntryRule;

#[derive(Serialize)]
struct AnalysisObject<'a> {
    version: u32,
    domain: String,
    engine: String,
    variants: String,
    entries: Vec<&'static str>,
    predicates: &'a [Predicate],
    assumptions: &'a [Note],
    widened: &'a [Widened],
    diagnostics: &'a [Note],
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Value>,
    #[serde(flatten)]
    more: Option<Value>,
}

/// With `load`, the time that loading took, it has `stats`.
pub fn analysis(analysis: &Analysis, options: &Options, load: Option<Duration>) -> String {
    analysis_with(analysis, options, load, None)
}

/// The same, with the fields of one `more` object.
pub(super) fn analysis_with(
    analysis: &Analysis,
    options: &Options,
    load: Option<Duration>,
    more: Option<Value>,
) -> String {
    let word_of = |rule: &EntryRule| match rule {
        EntryRule::Given => Some("given"),
        EntryRule::Queries => Some("queries"),
        EntryRule::Declared => Some("declared"),
        EntryRule::Exports => Some("exports"),
        // Version 1 says `exports` of these too.
        EntryRule::Documented | EntryRule::Hooks => None,
        EntryRule::Directives => Some("directives"),
        EntryRule::EveryPredicate => Some("every-predicate"),
    };
    let rules =
        analysis.entry_rules.iter().filter(|_| !options.goal_independent).filter_map(word_of);
    text(&AnalysisObject {
        version: FORMAT_VERSION,
        domain: word(options.domain),
        engine: word(options.engine),
        variants: word(options.variants),
        entries: rules.collect(),
        predicates: &analysis.predicates,
        assumptions: &analysis.assumptions,
        widened: &analysis.widened,
        diagnostics: &analysis.diagnostics,
        stats: load.map(|load| stats(&analysis.stats, load)),
        more,
    })
}

pub fn comparison(runs: &[Run], has_stats: bool) -> String {
    let tagged = |run: &Run, value: Value| {
        extended(value, json!({"program": run.program, "domain": word(run.domain)}))
    };
    let differences = |list: fn(&Run) -> &[Difference]| -> Vec<Value> {
        runs.iter()
            .flat_map(|run| list(run).iter().map(|difference| tagged(run, json!(difference))))
            .collect()
    };
    let widened = runs
        .iter()
        .flat_map(|run| run.comparison.widened.iter().map(|widened| tagged(run, json!(widened))));
    let side = |run: &Run, SideReport { side, patterns, ground, stats: own }: &SideReport| {
        let object = json!({"engine": word(side.engine), "variants": word(side.variants), "patterns": patterns, "ground": ground});
        if has_stats { extended(object, json!({"stats": stats(own, run.load)})) } else { object }
    };
    let rows = runs.iter().map(|run| {
        let comparison = &run.comparison;
        let (left, right) = (side(run, &comparison.left), side(run, &comparison.right));
        tagged(run, json!({"agree": comparison.agree(), "compared": comparison.compared, "left": left, "right": right}))
    });
    text(&json!({
        "version": FORMAT_VERSION,
        "agree": runs.iter().all(|run| run.comparison.agree()),
        "compared": runs.iter().map(|run| run.comparison.compared).sum::<usize>(),
        "differences": differences(|run| &run.comparison.differences),
        "widened": widened.collect::<Vec<_>>(),
        "widened_differences": differences(|run| &run.comparison.widened_differences),
        "runs": rows.collect::<Vec<_>>(),
    }))
}

/// Lines of text under one name, and the diagnostics.
pub fn lines(name: &str, text: &str, diagnostics: &[Note]) -> String {
    let lines: Vec<&str> = text.lines().filter(|line| !line.is_empty()).collect();
    self::text(&json!({"version": FORMAT_VERSION, name: lines, "diagnostics": diagnostics}))
}

fn stats(stats: &Stats, load: Duration) -> Value {
    let own = json!({
        "load_ms": milliseconds(load),
        "normalize_ms": milliseconds(stats.normalize),
        "solve_ms": milliseconds(stats.solve),
        "clauses": stats.clauses,
        "variants": stats.variants,
    });
    extended(own, json!(stats.work))
}

fn extended(mut object: Value, more: Value) -> Value {
    if let (Value::Object(object), Value::Object(more)) = (&mut object, more) {
        object.extend(more);
    }
    object
}

/// One line of JSON.
pub(super) fn text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings") + "\n"
}
