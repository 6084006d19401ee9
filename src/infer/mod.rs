//! Non-failure and determinacy, over the patterns of the `types` domain. Knows nothing of printing.
//!
//! The method is that of Bueno, López-García and Hermenegildo, "Multivariant Non-Failure
//! Analysis", run after the types have settled instead of beside them:
//!
//! - [`reading`] turns the clauses of a variant into conditions on its arguments, one for each
//!   thing in a [`behaviour`]: failing, answering, answering twice;
//! - [`logic`] decides whether an input within the call's types meets a condition;
//! - [`fixpoint`] repeats that over the graph of variants until nothing changes;
//! - [`claims`] carries the result over to the patterns of the table and to each [`signature`],
//!   while [`verdicts`] keeps it by variant, with witnesses.

mod behaviour;
mod callers;
mod claims;
mod delays;
mod documented;
mod fixpoint;
mod logic;
mod purity;
mod reading;
mod signature;
mod summaries;
mod suspension;
#[cfg(test)]
mod tests;
mod verdicts;

use rayon::prelude::*;

pub use documented::{Documented, documented};
pub use fixpoint::{Reach, Summaries};
pub use signature::{Argument, Signature, Type};
pub use summaries::summaries;
pub use verdicts::{Verdicts, Witness};

use crate::analysis::{
    self, Analysis, Comparison, Memory, Options, PointState, Prepared, Results, Side, Table,
    Typings,
};
use crate::domain::DomainKind;
use crate::error::Error;
use crate::load::{PredicateId, Project};
use crate::program::{CompileOptions, Marks};
use crate::threads::InBatches;
use claims::Claims;

/// The ways in which the predicates of a project are used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signatures {
    /// The patterns of the `types` domain, each with its verdict.
    pub analysis: Analysis,
    /// In the order of their predicates.
    pub lines: Vec<Signature>,
}

/// Infers the signatures of a project, whatever domain the options name.
pub fn signatures(
    project: &Project,
    options: &Options,
    memory: &Memory,
) -> Result<Signatures, Error> {
    let options = &Options { domain: DomainKind::Types, ..options.clone() };
    let prepared = Prepared::new(project, options, &compile_options(options), memory)?;
    prepared.check_order()?;
    Ok(prepared.solve(|results| {
        let (table, claims) = judge(results);
        let analysis = Analysis::new(&prepared, results, &table, options);
        let lines = signature::lines(results, &analysis, &table, &claims);
        Signatures { analysis, lines }
    }))
}

/// The states before the goals of one predicate, in the runs that [`signatures`] describes.
pub fn points(
    project: &Project,
    id: PredicateId,
    memory: &Memory,
) -> Result<Vec<PointState>, Error> {
    let options = &Options { domain: DomainKind::Types, ..Options::default() };
    let compile = CompileOptions { marks: Marks::In(id), ..compile_options(options) };
    let prepared = Prepared::new(project, options, &compile, memory)?;
    prepared.check_order()?;
    Ok(prepared.solve(|results| analysis::states(results).swap_remove(id.index())))
}

/// [`analysis::analyze`], with verdicts if the domain is `types`.
pub fn analyze(project: &Project, options: &Options, memory: &Memory) -> Result<Analysis, Error> {
    analysis::analyze_with(project, options, memory, |results| table(results, options))
}

/// [`analysis::compare_tables`], with verdicts if the domain is `types`.
pub fn compare(
    project: &Project,
    options: &Options,
    sides: [Side; 2],
) -> Result<Comparison, Error> {
    analysis::compare_tables(project, options, sides, |results| table(results, options))
}

fn table(results: &Results, options: &Options) -> Table {
    if options.domain == DomainKind::Types { judge(results).0 } else { Table::new(results) }
}

/// An exported predicate is entered as its PlDoc lines say.
fn compile_options(options: &Options) -> CompileOptions {
    CompileOptions { trusts_modes: true, ..options.compile_options() }
}

/// Gives each row of the table a verdict.
fn judge(results: &Results) -> (Table, Claims) {
    let mut table = Table::new(results);
    let claims = Claims::new(&Typings::new(results), &table);
    table.all_mut().in_batches(128).for_each_init(
        || results.semantics(),
        |semantics, (predicate, rows)| {
            for row in rows {
                row.verdict = Some(claims.of(predicate, row.call, semantics).summary.into());
            }
        },
    );
    (table, claims)
}
