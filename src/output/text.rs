//! Patterns, for people.

use std::time::Duration;

use super::{BAD, BOLD, CAUTION, DIM, counted, line, milliseconds};
use crate::analysis::{Analysis, Options, Pattern, Predicate, Stats, Verdict};
use crate::domain::Description;
use crate::error::word;
use crate::program::EntryRule;
use crate::syntax::Atom;

/// A call that is longer has its success on the next line.
const CALL_WIDTH: usize = 44;

pub fn analysis(analysis: &Analysis, options: &Options) -> String {
    let mut out = String::new();
    line!(out, "{DIM}% {}{DIM:#}", settings(options));
    line!(out, "{DIM}% entries: {}{DIM:#}", entries(&analysis.entry_rules, options));
    for predicate in &analysis.predicates {
        line!(
            out,
            "\n{BOLD}{}{BOLD:#}  {DIM}{}:{}{DIM:#}",
            indicator(predicate),
            predicate.file,
            predicate.line
        );
        patterns(&predicate.patterns, "  ", &mut out);
        for point in predicate.points.iter().flatten() {
            let goal = point.source.split_whitespace().collect::<Vec<_>>().join(" ");
            line!(
                out,
                "    {DIM}clause {}, line {}, before{DIM:#} {goal}{DIM}:{DIM:#} {}",
                point.clause,
                point.line,
                point.text
            );
        }
    }
    caveats(analysis, &mut out);
    out
}

/// What the result rests on, as Prolog comments.
pub(super) fn caveats(analysis: &Analysis, out: &mut String) {
    if !analysis.assumptions.is_empty() {
        line!(
            out,
            "\n{CAUTION}% {}:{CAUTION:#}",
            counted(analysis.assumptions.len(), "assumption")
        );
    }
    for note in &analysis.assumptions {
        line!(
            out,
            "%   {}",
            format!("{}:{}:{}: {}", note.file, note.line, note.column, note.message)
                .replace('\n', " ")
        );
    }
    if !analysis.widened.is_empty() {
        line!(out, "\n{CAUTION}% widened, so sound but coarser:{CAUTION:#}");
    }
    for widened in &analysis.widened {
        line!(out, "%   {} ({})", widened.predicate, widened.reason);
    }
}

pub(super) fn patterns(patterns: &[Pattern], indent: &str, out: &mut String) {
    if patterns.is_empty() {
        line!(out, "{indent}{DIM}never called{DIM:#}");
    }
    let widths = patterns.iter().map(|pattern| pattern.call.text.chars().count());
    let width = widths.filter(|width| *width <= CALL_WIDTH).max().unwrap_or(0);
    for Pattern { call, success, verdict, is_from_unknown_goal, .. } in patterns {
        let verdict = verdict.map_or(String::new(), |Verdict { covered, determinism }| {
            format!("  {}{}", determinism.as_str(), if covered { "" } else { ", not covered" })
        });
        let verdict = verdict
            + &if *is_from_unknown_goal {
                format!("  {DIM}% only by an unknown goal{DIM:#}")
            } else {
                String::new()
            };
        let gap =
            if call.text.chars().count() > width { format!("\n{indent}") } else { "  ".to_owned() };
        match success {
            Some(success) => line!(
                out,
                "{indent}{DIM}call{DIM:#} {:width$}{gap}{DIM}exit{DIM:#} {}{}{verdict}",
                call.text,
                success.text,
                remarks(success)
            ),
            None => line!(
                out,
                "{indent}{DIM}call{DIM:#} {:width$}{gap}{BAD}never succeeds{BAD:#}{verdict}",
                call.text
            ),
        }
    }
}

/// What `types` knows of a success beyond its types.
fn remarks(success: &Description) -> String {
    let dependencies = success.dependencies.iter().map(|formula| format!("ground by {formula}"));
    let all: Vec<String> = success.integers.iter().cloned().chain(dependencies).collect();
    if all.is_empty() { String::new() } else { format!(" with {}", all.join(", ")) }
}

pub fn stats(stats: &Stats, load: Duration) -> String {
    let Stats { normalize, solve, work, clauses, variants } = stats;
    let [load, normalize, solve] = [load, *normalize, *solve].map(milliseconds);
    let mut out =
        format!("\n% load {load:.2} ms, normalise {normalize:.2} ms, solve {solve:.2} ms\n");
    out += &format!(
        "% {}, {}, {}",
        counted(*clauses, "clause"),
        counted(*variants, "variant"),
        counted(work.steps as usize, "step")
    );
    for (count, noun) in [(work.rounds, "round"), (work.scans, "clause scan")] {
        out.extend(count.map(|count| format!(", {}", counted(count as usize, noun))));
    }
    out + "\n"
}

/// `module:name/arity`, without `user:`.
pub(super) fn indicator(predicate: &Predicate) -> String {
    let (module, name) = (Atom::new(&predicate.module), Atom::new(&predicate.name));
    match module.as_str() {
        "user" => format!("{name}/{}", predicate.arity),
        _ => format!("{module}:{name}/{}", predicate.arity),
    }
}

fn settings(options: &Options) -> String {
    let variants = if options.goal_independent {
        "goal-independent".to_owned()
    } else {
        word(options.variants) + "variant"
    };
    format!("domain {}, engine {}, {variants}", word(options.domain), word(options.engine))
}

/// Which rule gave the entries.
pub(super) fn entries(rules: &[EntryRule], options: &Options) -> String {
    let said = rules.iter().map(|rule| match rule {
        EntryRule::Given => "those given with --entry",
        EntryRule::Queries => "the goals given with --query",
        EntryRule::Declared => "those declared with entry or qmode",
        EntryRule::Exports => "the exports of each module",
        EntryRule::Directives => "the directives of each plain file that calls its own predicates",
        EntryRule::EveryPredicate => {
            "every predicate of each plain file that declares and runs none"
        }
    });
    match said.collect::<Vec<_>>() {
        _ if options.goal_independent => "none".to_owned(),
        said if said.is_empty() => "directives and hooks".to_owned(),
        said => said.join("; "),
    }
}
