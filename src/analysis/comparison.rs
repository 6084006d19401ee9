//! Two solvers on one program.

use serde::Serialize;

use super::report::{self, Descriptions};
use super::table::Row;
use super::{Engine, Options, Pattern, Solved, Stats, Table, Variants, Widened};
use crate::domain::{Mode, Semantics};
use crate::error::Error;
use crate::load::Project;
use crate::program::{self, Action, ProcedureId, Program};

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
    /// Those that differ where a budget ran out, which it does in an order that is the solver's.
    pub widened_differences: Vec<Difference>,
    /// The predicates that a budget coarsened on either side, and those that depend on one.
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
    /// Whether there is no difference that a budget does not account for.
    pub fn agree(&self) -> bool {
        self.differences.is_empty()
    }
}

/// Solves a project twice, and holds the tables against each other.
pub fn compare(
    project: &Project,
    options: &Options,
    sides: [Side; 2],
) -> Result<Comparison, Error> {
    compare_tables(project, options, sides, |_| {})
}

/// `tamper` is given the right table, so that tests can show that a fault is noticed.
pub(crate) fn compare_tables(
    project: &Project,
    options: &Options,
    sides: [Side; 2],
    tamper: impl FnOnce(&mut Table),
) -> Result<Comparison, Error> {
    let program = program::compile(project, &options.compile_options())?;
    let mut semantics = super::semantics(project, &program, &sides[0].options(options))?;
    let semantics = &mut *semantics;
    let [left, mut right] = sides.map(|side| {
        let options = side.options(options);
        semantics.restart(options.policy());
        let solved = super::solve(&program, semantics, &options);
        let table = Table::new(project, &program, semantics, &solved, &options);
        (solved, table)
    });
    tamper(&mut right.1);
    compare_results(project, &program, semantics, options, sides, [left, right])
}

/// Holds two results against each other, which were reached in turn with one `semantics`.
pub fn compare_results(
    project: &Project,
    program: &Program,
    semantics: &mut dyn Semantics,
    options: &Options,
    sides: [Side; 2],
    [(left, left_table), (mut right, right_table)]: [(Solved, Table); 2],
) -> Result<Comparison, Error> {
    // The right side ran among the left one's interned patterns, so that the tables can be compared
    // exactly. It is timed again with nothing memoised.
    let options = sides[1].options(options);
    right.time =
        super::solve(program, &mut *super::semantics(project, program, &options)?, &options).time;

    let is_coarse = coarsened(project, program, semantics);
    let mut descriptions = Descriptions::default();
    let mut figures =
        [(sides[0], &left), (sides[1], &right)].map(|(side, solved): (Side, &Solved)| SideReport {
            side,
            patterns: 0,
            ground: 0,
            stats: Stats::of(program, solved),
        });
    let listed = report::listed(project);
    let mut widened = report::widened(project, program, semantics);
    let directly = widened.len();
    let (mut differences, mut widened_differences) = (Vec::new(), Vec::new());
    for &id in &listed {
        let rows = [left_table.rows(id), right_table.rows(id)];
        let [left, right] =
            rows.map(|rows| descriptions.patterns(semantics, rows, project.predicates[id].arity));
        figures[0].count(&left);
        figures[1].count(&right);
        if is_coarse[id.index()] {
            let predicate = project.indicator(id);
            if widened[..directly]
                .binary_search_by(|known| known.predicate.cmp(&predicate))
                .is_err()
            {
                widened.push(Widened { predicate, reason: "depends" });
            }
        }
        if let Some(relation) = relation(semantics, rows) {
            let list =
                if is_coarse[id.index()] { &mut widened_differences } else { &mut differences };
            list.push(Difference { predicate: project.indicator(id), relation, left, right });
        }
    }
    let [left, right] = figures;
    Ok(Comparison {
        compared: listed.len(),
        differences,
        widened_differences,
        widened,
        left,
        right,
    })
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
fn relation(semantics: &mut dyn Semantics, [left, right]: [&[Row]; 2]) -> Option<Precision> {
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
fn is_covered(semantics: &mut dyn Semantics, rows: &[Row], others: &[Row]) -> bool {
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

/// For each predicate, whether a budget may have had a part in its result: coarse answers flow up
/// to the callers that use them, and coarse states flow down into calls and asserted facts.
fn coarsened(project: &Project, program: &Program, semantics: &dyn Semantics) -> Vec<bool> {
    let mut affects: Vec<Vec<ProcedureId>> = vec![Vec::new(); program.procedures.len()];
    for goal in program.goals.iter().filter(|_| !semantics.widened().is_empty()) {
        let caller = program.clauses[goal.clause].procedure;
        if let Action::Call { procedure, .. } | Action::Store(procedure, _) = goal.action {
            affects[caller.index()].push(procedure);
        }
        if let Action::Call { procedure, usage, .. } = &goal.action
            && usage.resumes()
            && caller != Program::QUERY
        {
            affects[procedure.index()].push(caller);
        }
    }
    let mut pending: Vec<ProcedureId> =
        semantics.widened().iter().map(|(procedure, _)| *procedure).collect();
    let mut is_coarse = vec![false; project.predicates.len()];
    while let Some(procedure) = pending.pop() {
        program.owner(procedure).inspect(|owner| is_coarse[owner.index()] = true);
        pending.append(&mut affects[procedure.index()]);
    }
    is_coarse
}
