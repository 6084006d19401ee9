//! Patterns, for people.

use std::time::Duration;

use indexmap::IndexMap;
use rayon::prelude::*;

use super::{BAD, BOLD, CAUTION, DIM, counted, line, milliseconds};
use crate::analysis::{Analysis, Note, Options, Pattern, Predicate, Stats, Verdict};
use crate::domain::{Description, DomainKind};
use crate::error::word;
use crate::load::Project;
use crate::program::EntryRule;
use crate::syntax::Atom;
use crate::threads::InBatches;

/// A call that is longer has its success on the next line.
const CALL_WIDTH: usize = 44;
/// If directives leave so many predicates uncalled, they are hardly where the program starts.
const MANY_IDLE: usize = 20;

pub fn analysis(project: &Project, analysis: &Analysis, options: &Options) -> String {
    let mut out = String::new();
    line!(out, "{DIM}% {}{DIM:#}", settings(options));
    line!(out, "{DIM}% entries: {}{DIM:#}", entries(&analysis.entry_rules, options));
    legend(options.domain, &mut out);
    let of_predicate = |predicate: &Predicate| {
        let (mut out, names) = (String::new(), project.argument_names(predicate.id));
        line!(
            out,
            "\n{BOLD}{}{BOLD:#}{}  {DIM}{}:{}{DIM:#}",
            indicator(predicate),
            listed(&names),
            predicate.file,
            predicate.line
        );
        patterns(&predicate.patterns, &names, "  ", &mut out);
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
        out
    };
    out.par_extend(analysis.predicates.par_iter().in_batches(512).map(of_predicate));
    let (all, idle) = (&analysis.predicates, |it: &&Predicate| it.patterns.is_empty());
    let idle = all.iter().filter(idle).count();
    if idle >= MANY_IDLE
        && 2 * idle > all.len()
        && matches!(
            analysis.entry_rules[..],
            [EntryRule::Directives] | [EntryRule::Directives, EntryRule::Hooks]
        )
    {
        let advice = "name where runs start with --entry or --query";
        line!(
            out,
            "\n{DIM}% The directives reach only {} of {} predicates; {advice}.{DIM:#}",
            all.len() - idle,
            all.len()
        );
    }
    caveats(analysis, &mut out);
    out
}

/// How to read the patterns of a domain, as Prolog comments.
pub(super) fn legend(domain: DomainKind, out: &mut String) {
    let lines: &[&str] = match domain {
        DomainKind::Pos => &[
            "In a formula, X says that the argument X is ground, and true says nothing.",
            "& is and, | is or, -> is implies, <-> is exactly when.",
        ],
        DomainKind::Ground | DomainKind::Inst | DomainKind::Depth => {
            &["A tuple says what each argument is."]
        }
        DomainKind::Sharing | DomainKind::Shfr => &[
            "A tuple has the mode of each argument. Each list after `sharing` has arguments",
            "that one unbound variable may be in.",
        ],
        DomainKind::Types => &[
            "A tuple has the type of each argument. X~Y may have an unbound variable in common.",
            "N in [1,5] is one of those. In a formula after `ground by`, X says that X is ground.",
        ],
    };
    line!(
        out,
        "{DIM}% `call` holds when a predicate is called, and `exit` when that call succeeds.{DIM:#}"
    );
    lines.iter().for_each(|text| line!(out, "{DIM}% {text}{DIM:#}"));
}

/// ` (Xs, Sorted)`, or nothing if there are no names.
pub(super) fn listed(names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!(" ({})", names.join(", ")) }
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
    let mut places = IndexMap::<&str, Vec<String>>::new();
    for Note { file, line, column, message, .. } in &analysis.assumptions {
        places.entry(message).or_default().push(format!("{file}:{line}:{column}"));
    }
    for (message, places) in places {
        let lines = match &places[..] {
            [only] => vec![format!("{only}: {message}")],
            all => [message.to_owned()]
                .into_iter()
                .chain(all.iter().map(|it| format!("  {it}")))
                .collect(),
        };
        lines.iter().for_each(|text| line!(out, "%   {}", text.replace('\n', " ")));
    }
    if !analysis.widened.is_empty() {
        line!(out, "\n{CAUTION}% widened, so sound but coarser:{CAUTION:#}");
    }
    for widened in &analysis.widened {
        line!(out, "%   {} ({})", widened.predicate, widened.reason);
    }
}

pub(super) fn patterns(patterns: &[Pattern], names: &[String], indent: &str, out: &mut String) {
    if patterns.is_empty() {
        line!(out, "{indent}{DIM}never called{DIM:#}");
    }
    let calls: Vec<String> = patterns.iter().map(|it| it.call.text_for(names)).collect();
    let widths = calls.iter().map(|call| call.chars().count());
    let width = widths.filter(|width| *width <= CALL_WIDTH).max().unwrap_or(0);
    for (Pattern { success, verdict, is_from_unknown_goal, .. }, call) in
        patterns.iter().zip(&calls)
    {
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
            if call.chars().count() > width { format!("\n{indent}") } else { "  ".to_owned() };
        let exit = exit(success.as_deref(), names);
        line!(out, "{indent}{DIM}call{DIM:#} {call:width$}{gap}{exit}{verdict}");
    }
}

/// How a call succeeds, if it does.
pub(super) fn exit(success: Option<&Description>, names: &[String]) -> String {
    let Some(success) = success else { return format!("{BAD}never succeeds{BAD:#}") };
    let remarks = success.remarks_for(names);
    let with = if remarks.is_empty() { "" } else { " with " };
    format!("{DIM}exit{DIM:#} {}{with}{}", success.text_for(names), remarks.join(", "))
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
        EntryRule::Documented => "those with PlDoc lines only as these say",
        EntryRule::Directives => "the directives of each plain file that calls its own predicates",
        EntryRule::EveryPredicate => {
            "every predicate of each plain file that declares and runs none"
        }
        EntryRule::Hooks => "hooks and tests",
    });
    match said.collect::<Vec<_>>() {
        _ if options.goal_independent => "none".to_owned(),
        _ if matches!(rules, [] | [EntryRule::Hooks]) => "directives and hooks".to_owned(),
        said => said.join("; "),
    }
}
