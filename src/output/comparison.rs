//! Comparisons, for people: one in full, or a row for each of many.

use std::time::Duration;

use anstyle::Style;

use super::{BAD, BOLD, CAUTION, DIM, GOOD, counted, line, milliseconds, text};
use crate::analysis::{Comparison, Difference, Precision, Side, SideReport};
use crate::domain::DomainKind;
use crate::error::word;

/// One program in one domain.
pub struct Run {
    pub program: String,
    pub domain: DomainKind,
    pub load: Duration,
    pub comparison: Comparison,
}

/// How many of the widened predicates are named.
const NAMED: usize = 5;

type Cell = (String, Style);

/// `runs` has each program in each of the same domains.
pub fn text(runs: &[Run]) -> String {
    let mut out = String::new();
    match runs {
        [] => {}
        [run] => side_by_side(run, &mut out),
        _ => matrix(runs, &mut out),
    }
    for run in runs {
        let place = if runs.len() > 1 {
            format!(" in {}, {}", run.program, word(run.domain))
        } else {
            String::new()
        };
        (run.comparison.differences.iter())
            .for_each(|difference| show(difference, &place, &run.comparison, &mut out));
    }
    summary(runs, &mut out);
    out
}

fn side_by_side(Run { program, domain, comparison, .. }: &Run, out: &mut String) {
    line!(
        out,
        "{BOLD}{program}{BOLD:#}  {DIM}domain {}, {}{DIM:#}\n",
        word(*domain),
        counted(comparison.compared, "predicate")
    );
    let sides = [&comparison.left, &comparison.right];
    let row = |label: &str, style, cell: &dyn Fn(&SideReport) -> String| {
        [(label.to_owned(), DIM)].into_iter().chain(sides.map(|side| (cell(side), style))).collect()
    };
    let optional = |count: Option<u64>| count.map_or("-".to_owned(), |count| count.to_string());
    let plain = Style::new();
    let rows = [
        row("", BOLD, &|side| name(side.side)),
        row("call patterns", plain, &|side| side.patterns.to_string()),
        row("ground arguments", plain, &|side| side.ground.to_string()),
        row("steps", plain, &|side| side.stats.work.steps.to_string()),
        row("rounds", plain, &|side| optional(side.stats.work.rounds)),
        row("clause scans", plain, &|side| optional(side.stats.work.scans)),
        row("time", plain, &|side| format!("{:.2} ms", milliseconds(side.stats.solve))),
    ];
    table(&rows, 1, out);
}

fn matrix(runs: &[Run], out: &mut String) {
    let Comparison { left, right, .. } = &runs[0].comparison;
    line!(
        out,
        "{BOLD}{}{BOLD:#} against {BOLD}{}{BOLD:#}; pairs are left / right\n",
        name(left.side),
        name(right.side)
    );
    let header = ["program", "domain", "result", "predicates", "patterns", "ground", "steps", "ms"];
    let mut rows = vec![header.map(|title| (title.to_owned(), DIM)).to_vec()];
    for (at, Run { program, domain, comparison, .. }) in runs.iter().enumerate() {
        let pair = |cell: &dyn Fn(&SideReport) -> String| {
            format!("{} / {}", cell(&comparison.left), cell(&comparison.right))
        };
        let once = |cell: &dyn Fn(&SideReport) -> String| {
            if cell(&comparison.left) == cell(&comparison.right) {
                cell(&comparison.left)
            } else {
                pair(cell)
            }
        };
        let is_first = at == 0 || runs[at - 1].program != *program;
        let result = match (comparison.differences.len(), comparison.widened.len()) {
            (0, 0) => ("agree".to_owned(), GOOD),
            (0, _) => ("agree, widened".to_owned(), CAUTION),
            (count, _) => (format!("{count} differ"), BAD),
        };
        let figures = [
            comparison.compared.to_string(),
            once(&|side| side.patterns.to_string()),
            once(&|side| side.ground.to_string()),
            pair(&|side| side.stats.work.steps.to_string()),
            pair(&|side| format!("{:.2}", milliseconds(side.stats.solve))),
        ];
        let labels = [
            (if is_first { program.clone() } else { String::new() }, BOLD),
            (word(*domain), Style::new()),
            result,
        ];
        rows.push(labels.into_iter().chain(figures.map(|figure| (figure, Style::new()))).collect());
    }
    table(&rows, 3, out);
}

/// The first `labels` columns are aligned left, and the others right.
fn table(rows: &[Vec<Cell>], labels: usize, out: &mut String) {
    let width =
        |column: usize| rows.iter().map(|row| row[column].0.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    for row in rows {
        let cells =
            row.iter().zip(&widths).enumerate().map(
                |(column, ((text, style), width))| match column < labels {
                    true => format!("{style}{text:<width$}{style:#}"),
                    false => format!("{style}{text:>width$}{style:#}"),
                },
            );
        line!(out, "{}", cells.collect::<Vec<_>>().join("   "));
    }
}

fn show(difference: &Difference, place: &str, comparison: &Comparison, out: &mut String) {
    let [left, right] = [&comparison.left, &comparison.right].map(|report| name(report.side));
    let relation = match difference.relation {
        Precision::MorePrecise => format!("{left} is more precise"),
        Precision::LessPrecise => format!("{left} is less precise"),
        Precision::Incomparable => "incomparable".to_owned(),
    };
    line!(out, "\n{BOLD}{}{BOLD:#}{place}: {CAUTION}{relation}{CAUTION:#}", difference.predicate);
    for (side, patterns) in [(left, &difference.left), (right, &difference.right)] {
        line!(out, "  {side}");
        text::patterns(patterns, &[], "    ", out);
    }
}

fn summary(runs: &[Run], out: &mut String) {
    let total = |count: fn(&Comparison) -> usize| {
        runs.iter().map(|run| count(&run.comparison)).sum::<usize>()
    };
    let compared = total(|it| it.compared);
    let results = counted(compared, if runs.len() > 1 { "result" } else { "predicate" });
    match total(|it| it.differences.len()) {
        0 => line!(
            out,
            "\n{GOOD}The solvers agree on {}{results}.{GOOD:#}",
            if compared > 1 { "all " } else { "" }
        ),
        count => line!(out, "\n{BAD}The solvers differ on {count} of {results}.{BAD:#}"),
    }
    for run in runs.iter().filter(|run| !run.comparison.widened.is_empty()) {
        let (widened, domain) = (&run.comparison.widened, word(run.domain));
        let mut names: Vec<&str> = widened.iter().map(|it| it.predicate.as_str()).collect();
        names.dedup();
        let rest = names.len().saturating_sub(NAMED);
        let more = if rest > 0 {
            format!(" and {rest} more, which `analyze` lists")
        } else {
            String::new()
        };
        let names = names[..names.len() - rest].join(", ");
        line!(
            out,
            "{CAUTION}Widened{CAUTION:#} alike in {}, {domain}: {names}{more}.",
            run.program
        );
    }
}

fn name(side: Side) -> String {
    format!("{}:{}", word(side.engine), word(side.variants))
}
