//! Options, running a solver, the table of results, and comparing tables. Knows nothing of printing.

mod coarsening;
mod comparison;
mod graph;
mod memory;
mod options;
mod overlap;
mod points;
mod report;
mod results;
mod table;
#[cfg(test)]
mod tests;
mod typings;

use std::sync::Arc;
use std::time::{Duration, Instant};

pub use comparison::{
    Comparison, Difference, Precision, Side, SideReport, compare_analysed, compare_tables,
};
pub use graph::{Edge, NodeId, Site};
pub use memory::Memory;
use memory::{Kept, Question};
pub use options::{Engine, Options, Order, Successes, Variants};
pub use points::{StateAt, states};
pub use report::{Analysis, Call, Note, Pattern, PointState, Predicate, Stats, Widened};
pub use results::Results;
pub use table::{Row, Table, Verdict};
pub use typings::Typings;

use crate::error::Error;
use crate::fixpoint::Problem;
use crate::load::Project;
use crate::program::{CompileOptions, Program};
use crate::threads;

/// A project in normal form, ready to be solved.
pub struct Prepared<'a> {
    pub project: &'a Project,
    pub program: Program,
    options: &'a Options,
    memory: &'a Memory,
    question: Question,
    kept: Kept,
    /// What normalising took.
    time: Duration,
}

/// Infers the call and success patterns of a project.
pub fn analyze(project: &Project, options: &Options, memory: &Memory) -> Result<Analysis, Error> {
    analyze_with(project, options, memory, Table::new)
}

/// The same, with the table that `table` makes of the results.
pub fn analyze_with(
    project: &Project,
    options: &Options,
    memory: &Memory,
    table: impl FnOnce(&Results) -> Table,
) -> Result<Analysis, Error> {
    let prepared = Prepared::new(project, options, &options.compile_options(), memory)?;
    prepared.check_order()?;
    Ok(prepared.solve(|results| Analysis::new(&prepared, results, &table(results), options)))
}

/// For each predicate, what `keep` makes of the states before its goals. That takes a solution of its
/// own, in which no variable dies.
pub fn all_states<S, T: Send>(
    project: &Project,
    options: &Options,
    start: impl Fn() -> S + Sync + Send,
    keep: impl Fn(&mut S, &StateAt) -> T + Sync + Send,
) -> Result<Vec<Vec<T>>, Error> {
    let (options, memory) = (Options { points: true, ..options.clone() }, Memory::default());
    let prepared = Prepared::new(project, &options, &options.compile_options(), &memory)?;
    prepared.check_order()?;
    Ok(prepared.solve(|results| points::states_as(results, start, keep)))
}

impl<'a> Prepared<'a> {
    pub fn new(
        project: &'a Project,
        options: &'a Options,
        compile: &CompileOptions,
        memory: &'a Memory,
    ) -> Result<Prepared<'a>, Error> {
        Prepared::beside(project, options, compile, memory, |_| ()).map(|(prepared, ())| prepared)
    }

    /// The same, with other work for `meanwhile`, as in [`crate::program::compile_with`].
    pub fn beside<T: Send>(
        project: &'a Project,
        options: &'a Options,
        compile: &CompileOptions,
        memory: &'a Memory,
        meanwhile: impl FnOnce(&Program) -> T + Send,
    ) -> Result<(Prepared<'a>, T), Error> {
        let (start, question) = (Instant::now(), Question::new(options, compile));
        let kept = memory.recall(&question);
        let (program, done) = memory.compile(&kept, project, compile, meanwhile)?;
        let time = start.elapsed();
        Ok((Prepared { project, program, options, memory, question, kept, time }, done))
    }

    /// Refuses goals in no fixed order where that would be unsound (Debray, lemma 5.1).
    pub fn check_order(&self) -> Result<(), Error> {
        let Prepared { project, program, options, .. } = self;
        let parallel = program.regions.iter().filter_map(|region| region.parallel);
        let cause = match parallel.filter(|span| project.has_text(*span)).min() {
            _ if self.kept.interpreter.traits.is_closed_under_substitution => return Ok(()),
            _ if options.order == Order::Any => "`--order any`".to_owned(),
            Some(span) => {
                let path = project.source(span.source).path.display();
                format!("the `&` at {path}:{}", project.position(span).0)
            }
            None => return Ok(()),
        };
        Err(Error::Unordered { cause, domain: options.domain })
    }

    /// Solves the program, and reads the results.
    pub fn solve<T>(&self, read: impl FnOnce(&Results) -> T) -> T {
        let problem = self.problem();
        let results = Results::new(self.project, &problem, self.options, &self.kept.units);
        let found = read(&results);
        if self.memory.keeps() {
            let units = results.solver().map(|solver| solver.cache()).unwrap_or_default();
            let mut kept = self.kept.clone();
            kept.units = Arc::new(units);
            self.memory.keep(self.question.clone(), kept);
        }
        found
    }

    fn problem(&self) -> Problem<'_> {
        let keeps_sets = self.options.policy().keeps_sets;
        Problem::new(&self.program, &self.kept.interpreter, keeps_sets, self.options.limits)
    }
}

impl Drop for Prepared<'_> {
    fn drop(&mut self) {
        let program = std::mem::take(&mut self.program);
        threads::discard(program.is_large(), (self.kept.clone(), program));
    }
}
