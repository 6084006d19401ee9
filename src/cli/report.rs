//! The `report` command.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::Args;

use super::arguments::{Precision, Sources};
use super::commands::{Loaded, load};
use super::{Failure, Progress, Status, sink};
use crate::analysis::{self, Analysis, Comparison, Engine, Memory, Options, Side};
use crate::check::{self, CheckOptions, Finding};
use crate::domain::DomainKind;
use crate::error::Error;
use crate::infer::{self, Signature};
use crate::load::Project;
use crate::output::check::findings::summary;
use crate::output::html;

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    sources: Sources,
    /// The file to write
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
    /// What is inferred [default: types, or pos if goals may run in any order]
    #[arg(long, value_enum)]
    domain: Option<DomainKind>,
    /// Which solver infers it
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    #[command(flatten)]
    precision: Precision,
}

/// What each of the commands would print.
struct Results {
    options: Options,
    analysis: Analysis,
    states: html::States,
    comparison: Comparison,
    findings: Vec<Finding>,
    signatures: Vec<Signature>,
}

pub fn run(arguments: &Report, progress: &Progress) -> Result<Status, Failure> {
    let Report { sources, out, domain, engine, precision } = arguments;
    let Loaded { project, config, status, .. } =
        load(sources, &arguments.precision.runs.starts, progress)?;
    let options = |domain| Options { domain, engine: *engine, ..precision.options() };
    let entries = precision.runs.starts.entries.clone();
    let checking = CheckOptions { entries, ..config.check_options() };
    let gather = |domain| Results::gather(&project, options(domain), &checking);
    let results =
        progress.step("analysing", || match gather(domain.unwrap_or(DomainKind::Types)) {
            Err(Error::Unordered { .. }) if domain.is_none() => gather(DomainKind::Pos),
            results => results,
        });
    let Results { options, analysis, states, comparison, findings, signatures } =
        &*ManuallyDrop::new(results?);

    let paths: Vec<String> = sources.paths.iter().map(|path| path.display().to_string()).collect();
    let (title, project) = (paths.join(", "), &*project);
    let report = html::Report {
        title,
        project,
        options,
        analysis,
        states,
        signatures,
        findings,
        comparison,
    };
    sink::to(Some(out), &html::page(&report), project, progress)?;
    if !findings.is_empty() {
        progress.finish();
        sink::error(&summary(project, findings));
    }
    Ok(Status::remarking(status == Status::Remarks || !findings.is_empty() || !comparison.agree()))
}

impl Results {
    /// The top-down solver keeps only one thread busy, so other work runs beside it. The states at
    /// the goals take as much memory as any two of the others, and come alone.
    fn gather(
        project: &Project,
        options: Options,
        checking: &CheckOptions,
    ) -> Result<Results, Error> {
        let (compared, (checked, signatures)) = rayon::join(
            || compare(project, &Options { calls: true, ..options.clone() }),
            || (check::check(project, checking, &Memory::default()), signatures(project, &options)),
        );
        let (comparison, analysis) = compared?;
        let (findings, signatures) = (checked?.findings, signatures?);
        let states = html::States::new(project, &options)?;
        Ok(Results { options, analysis, states, comparison, findings, signatures })
    }
}

/// They rest on types, so there are none where that domain is refused.
fn signatures(project: &Project, options: &Options) -> Result<Vec<Signature>, Error> {
    match infer::signatures(project, options, &Memory::default()) {
        Err(Error::Unordered { .. }) => Ok(Vec::new()),
        found => found.map(|found| found.lines),
    }
}

/// The chosen solver against one of the other family.
fn compare(project: &Project, options: &Options) -> Result<(Comparison, Analysis), Error> {
    let other = match options.engine {
        Engine::Magic | Engine::Reference => Engine::TopDown,
        Engine::TopDown | Engine::Chaotic => Engine::Magic,
    };
    let sides = [options.engine, other].map(|engine| Side { engine, variants: options.variants });
    analysis::compare_analysed(project, options, sides)
}
