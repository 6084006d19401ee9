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
mod claims;
mod delays;
mod documented;
mod facts;
mod fixpoint;
mod logic;
mod purity;
mod reading;
mod signature;
#[cfg(test)]
mod tests;
mod verdicts;

use std::time::Instant;

pub use documented::{Documented, documented};
pub use signature::{Argument, Signature, Type};
pub use verdicts::{Verdicts, Witness};

use crate::analysis::{self, Analysis, Comparison, Options, Side, Solved, Table};
use crate::domain::types::Types;
use crate::domain::{DomainKind, Semantics, Transfer};
use crate::error::Error;
use crate::load::{DeclaredMode, ModeSource, Project};
use crate::program::{self, CompileOptions, Entry, Program};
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
pub fn signatures(project: &Project, options: &Options) -> Result<Signatures, Error> {
    let options = &Options { domain: DomainKind::Types, ..options.clone() };
    let start = Instant::now();
    let modes = documented_modes(project);
    let program = program::compile(project, &compile_options(project, &modes, options))?;
    let normalize = start.elapsed();

    let mut transfer = transfer(project, &program, options)?;
    let (solved, table, claims) = judge(project, &program, &mut transfer, options);
    let mut analysis = Analysis::new(project, &program, &mut transfer, &solved, &table, options);
    analysis.stats.normalize = normalize;
    let lines = signature::lines(project, &modes, &analysis, &table, &claims, &mut transfer);
    Ok(Signatures { analysis, lines })
}

/// [`analysis::analyze`], with verdicts if the domain is `types`.
pub fn analyze(project: &Project, options: &Options) -> Result<Analysis, Error> {
    if options.domain != DomainKind::Types {
        return analysis::analyze(project, options);
    }
    let program = program::compile(project, &options.compile_options())?;
    let mut transfer = transfer(project, &program, options)?;
    let (solved, table, _) = judge(project, &program, &mut transfer, options);
    Ok(Analysis::new(project, &program, &mut transfer, &solved, &table, options))
}

/// [`analysis::compare`], with verdicts if the domain is `types`.
pub fn compare(
    project: &Project,
    options: &Options,
    sides: [Side; 2],
) -> Result<Comparison, Error> {
    if options.domain != DomainKind::Types {
        return analysis::compare(project, options, sides);
    }
    let program = program::compile(project, &options.compile_options())?;
    let mut transfer = transfer(project, &program, options)?;
    let results = sides.map(|side| {
        let options = side.options(options);
        transfer.restart(options.policy());
        let (solved, table, _) = judge(project, &program, &mut transfer, &options);
        (solved, table)
    });
    analysis::compare_results(project, &program, &mut transfer, options, sides, results)
}

fn documented_modes(project: &Project) -> Vec<DeclaredMode> {
    let mut modes = project.declared_modes();
    modes.retain(|mode| mode.source == ModeSource::PlDoc);
    modes
}

/// An exported predicate is entered as its PlDoc lines say.
fn compile_options(project: &Project, modes: &[DeclaredMode], options: &Options) -> CompileOptions {
    let exported = modes.iter().filter(|mode| project.predicates[mode.predicate].is_exported);
    let documented = exported.map(|mode| Entry::of_declared(project, mode)).collect();
    CompileOptions { documented, ..options.compile_options() }
}

fn transfer<'p>(
    project: &Project,
    program: &'p Program,
    options: &Options,
) -> Result<Transfer<'p, Types>, Error> {
    let transfer = Transfer::new(Types::new(program), program, options.policy());
    analysis::check_order(project, program, &transfer, options)?;
    Ok(transfer)
}

/// Solves a program, and gives each row of its table a verdict.
fn judge(
    project: &Project,
    program: &Program,
    transfer: &mut Transfer<Types>,
    options: &Options,
) -> (Solved, Table, Claims) {
    let solved = analysis::solve(program, transfer, options);
    let mut table = Table::new(project, program, transfer, &solved, options);
    let claims = Claims::new(project, program, transfer, &solved, &table);
    for predicate in project.predicate_ids() {
        for row in table.rows_mut(predicate) {
            row.verdict = Some(claims.of(predicate, row.call, transfer).summary.into());
        }
    }
    (solved, table, claims)
}
