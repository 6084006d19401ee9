//! Options, running a solver, the table of results, and comparing tables. Knows nothing of printing.

mod bottom_up;
mod comparison;
mod graph;
mod options;
mod overlap;
mod points;
mod report;
mod table;

use std::time::{Duration, Instant};

#[cfg(test)]
pub(crate) use comparison::compare_tables;
pub use comparison::{
    Comparison, Difference, Precision, Side, SideReport, compare, compare_results,
};
pub use graph::{Graph, NodeId};
pub use options::{Engine, Options, Order, Successes, Variants};
pub use report::{Analysis, Call, Note, Pattern, PointState, Predicate, Stats, Widened};
pub use table::{Row, Table, Verdict};

use crate::datalog;
use crate::domain::{self, Semantics};
use crate::error::Error;
use crate::load::Project;
use crate::program::{self, ProcedureId, Program};
use crate::solution::Solution;
use crate::top_down;

/// A fixpoint, and the part of it that the entries reach.
pub struct Solved {
    pub solution: Solution,
    pub graph: Graph,
    pub time: Duration,
}

/// Infers the call and success patterns of a project.
pub fn analyze(project: &Project, options: &Options) -> Result<Analysis, Error> {
    let start = Instant::now();
    let program = program::compile(project, &options.compile_options())?;
    let mut semantics = semantics(project, &program, options)?;
    let compile_time = start.elapsed();
    let solved = solve(&program, &mut *semantics, options);
    let table = Table::new(project, &program, &mut *semantics, &solved, options);
    let mut analysis = Analysis::new(project, &program, &mut *semantics, &solved, &table, options);
    analysis.stats.normalize = compile_time;
    drop(semantics);
    // The caller need not wait while all this is freed.
    rayon::spawn(move || drop((program, solved, table)));
    Ok(analysis)
}

/// The meaning of a program in the domain that the options name, if that can analyse it.
pub fn semantics<'p>(
    project: &Project,
    program: &'p Program,
    options: &Options,
) -> Result<Box<dyn Semantics + 'p>, Error> {
    let semantics = domain::semantics(options.domain, options.depth, program, options.policy());
    check_order(project, program, &*semantics, options)?;
    Ok(semantics)
}

/// Refuses goals in no fixed order where that would be unsound (Debray, lemma 5.1).
pub fn check_order(
    project: &Project,
    program: &Program,
    semantics: &dyn Semantics,
    options: &Options,
) -> Result<(), Error> {
    let cause = match program.parallel {
        _ if semantics.is_closed_under_substitution() => return Ok(()),
        _ if options.order == Order::Any => "`--order any`".to_owned(),
        Some(span) if project.has_text(span) => {
            format!(
                "the `&` at {}:{}",
                project.source(span.source).path.display(),
                project.position(span).0
            )
        }
        _ => return Ok(()),
    };
    Err(Error::Unordered { cause, domain: options.domain })
}

/// Runs the engine that the options name.
pub fn solve(program: &Program, semantics: &mut dyn Semantics, options: &Options) -> Solved {
    let start = Instant::now();
    let policy = options.policy();
    let roots: Vec<ProcedureId> = match policy.is_goal_independent {
        true => program.procedure_ids().filter(|id| !program.procedures[*id].is_store()).collect(),
        false => vec![Program::QUERY],
    };
    let solution = match options.engine {
        Engine::Magic => bottom_up::solve(program, semantics, policy, datalog::semi_naive),
        Engine::Reference => bottom_up::solve(program, semantics, policy, datalog::naive),
        Engine::TopDown => top_down::memo(program, semantics, &roots),
        Engine::Chaotic => top_down::chaotic(program, semantics, &roots, policy),
    };
    let time = start.elapsed();
    Solved { graph: Graph::new(program, semantics, &solution, &roots), solution, time }
}
