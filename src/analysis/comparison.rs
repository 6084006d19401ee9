//! Two solvers on one program.

use serde::Serialize;

use super::report::{self, Descriptions};
use super::table::Row;
use super::{
    Analysis, Engine, Memory, Options, Pattern, Prepared, Results, Stats, Table, Variants, Widened,
};
use crate::bottom_up::Cache;
use crate::domain::Mode;
use crate::error::Error;
use crate::fixpoint::Semantics;
use crate::load::Project;

/// One of the two solvers that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Side {
    /// The solver.
    pub engine: Engine,
    /// Whether it tells calls apart.
    pub variants: Variants,
}

/// How two solvers' results for one program relate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// How many predicates were compared.
    pub compared: usize,
    /// The predicates whose results differ. With equal options on both sides, each is a bug.
    pub differences: Vec<Difference>,
    /// Always empty: solvers agree however coarse some result is, so no difference is set apart.
    pub widened_differences: Vec<Difference>,
    /// The predicates that are coarsened on either side.
    pub widened: Vec<Widened>,
    /// The first solver.
    pub left: SideReport,
    /// The second solver.
    pub right: SideReport,
}

/// What one solver found, in figures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SideReport {
    /// Which solver.
    pub side: Side,
    /// The call patterns of the user's predicates.
    pub patterns: usize,
    /// The argument positions that are ground in every call, plus those in every success.
    pub ground: usize,
    /// Its time and work.
    pub stats: Stats,
}

/// A predicate for which the two sides differ.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Such as `lists:append/3`.
    pub predicate: String,
    /// The left side, relative to the right.
    pub relation: Precision,
    /// The patterns on the left.
    pub left: Vec<Pattern>,
    /// The patterns on the right.
    pub right: Vec<Pattern>,
}

/// How one set of patterns relates to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Precision {
    /// It says all that the other does, and more.
    MorePrecise,
    /// The other says all that it does, and more.
    LessPrecise,
    /// Each says something that the other does not.
    Incomparable,
}

impl Side {
    /// Some options, with this solver.
    pub(crate) fn options(self, options: &Options) -> Options {
        Options { engine: self.engine, variants: self.variants, ..options.clone() }
    }
}

impl Comparison {
    /// Whether there is no difference.
    pub fn agree(&self) -> bool {
        self.differences.is_empty()
    }
}

/// Solves a project twice, and holds against each other the tables that `table` makes of the results.
pub fn compare_tables(
    project: &Project,
    options: &Options,
    sides: [Side; 2],
    table: impl FnMut(&Results) -> Table,
) -> Result<Comparison, Error> {
    compare_and(project, options, sides, table, |_, _, _| ()).map(|(comparison, ())| comparison)
}

/// A comparison, and the analysis that its left side is.
pub fn compare_analysed(
    project: &Project,
    options: &Options,
    sides: [Side; 2],
) -> Result<(Comparison, Analysis), Error> {
    compare_and(project, options, sides, Table::new, |prepared, results, table| {
        Analysis::new(prepared, results, table, options)
    })
}

fn compare_and<T>(
    project: &Project,
    options: &Options,
    sides: [Side; 2],
    mut table: impl FnMut(&Results) -> Table,
    read_left: impl FnOnce(&Prepared, &Results, &Table) -> T,
) -> Result<(Comparison, T), Error> {
    let (memory, cache) = (Memory::default(), Cache::default());
    let prepared = Prepared::new(project, options, &options.compile_options(), &memory)?;
    prepared.check_order()?;
    // Both sides work among the same interned patterns, so that the tables can be compared exactly.
    let problem = prepared.problem();
    let solve = |side: Side| Results::new(project, &problem, &side.options(options), &cache);
    let left = solve(sides[0]);
    let under_one_plan = (sides[0].variants == sides[1].variants).then(|| left.by(sides[1].engine));
    let right = under_one_plan.flatten().unwrap_or_else(|| {
        problem.interpreter.forget();
        solve(sides[1])
    });
    let tables = [table(&left), table(&right)];

    let mut descriptions = Descriptions::new(&left);
    let mut figures = [(sides[0], &left), (sides[1], &right)].map(|(side, results)| SideReport {
        side,
        patterns: 0,
        ground: 0,
        stats: Stats::of(results),
    });
    let (listed, mut differences) = (report::listed(project), Vec::new());
    for &id in &listed {
        let rows = tables.each_ref().map(|table| table.rows(id));
        let [left, right] =
            rows.map(|rows| descriptions.patterns(rows, project.predicates[id].arity));
        figures[0].count(&left);
        figures[1].count(&right);
        if let Some(relation) = relation(&mut descriptions.semantics, rows) {
            differences.push(Difference {
                predicate: project.indicator(id),
                relation,
                left,
                right,
            });
        }
    }
    let mut widened = [left.widened(), right.widened()].concat();
    widened.sort_unstable();
    widened.dedup();
    let read = read_left(&prepared, &left, &tables[0]);
    let ([left, right], widened_differences, compared) = (figures, Vec::new(), listed.len());
    Ok((Comparison { compared, differences, widened_differences, widened, left, right }, read))
}

impl SideReport {
    fn count(&mut self, patterns: &[Pattern]) {
        let arity = patterns.first().map_or(0, |pattern| pattern.call.args.len());
        let at_call =
            |at: &usize| patterns.iter().all(|pattern| pattern.call.args[*at] == Mode::Ground);
        let successes = || patterns.iter().filter_map(|pattern| pattern.success.as_ref());
        let at_exit = |at: &usize| successes().all(|success| success.args[*at] == Mode::Ground);
        self.patterns += patterns.len();
        self.ground += (0..arity).filter(at_call).count() + (0..arity).filter(at_exit).count();
    }
}

/// `None` if the rows are the same.
fn relation(semantics: &mut Semantics, [left, right]: [&[Row]; 2]) -> Option<Precision> {
    let is_among = |row: &Row, rows: &[Row]| {
        rows.iter().any(|other| {
            (row.call, &row.successes, row.verdict) == (other.call, &other.successes, other.verdict)
        })
    };
    if left.len() == right.len() && left.iter().all(|row| is_among(row, right)) {
        return None;
    }
    Some(match (is_covered(semantics, left, right), is_covered(semantics, right, left)) {
        (true, false) => Precision::MorePrecise,
        (false, true) => Precision::LessPrecise,
        // Both allow the same runs, but one tells some calls apart as well.
        (true, true) if right.iter().all(|row| is_among(row, left)) => Precision::MorePrecise,
        (true, true) if left.iter().all(|row| is_among(row, right)) => Precision::LessPrecise,
        _ => Precision::Incomparable,
    })
}

/// Whether each call and success that `rows` allow, `others` allow too.
fn is_covered(semantics: &mut Semantics, rows: &[Row], others: &[Row]) -> bool {
    let mut is_within = |lower, upper| semantics.is_within(lower, upper);
    rows.iter().all(|row| {
        others.iter().any(|other| {
            is_within(row.call, other.call)
                && row.verdict.zip(other.verdict).is_none_or(|(own, other)| own.implies(other))
                && row
                    .successes
                    .iter()
                    .all(|success| other.successes.iter().any(|upper| is_within(*success, *upper)))
        })
    })
}
