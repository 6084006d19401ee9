//! The `check` command.

use std::mem::ManuallyDrop;

use clap::{Args, ValueEnum};

use super::arguments::{Sources, Starts};
use super::config::Config;
use super::{Failure, Progress, Status, commands, sink};
use crate::analysis::Memory;
use crate::check::{self, CheckOptions, Checked};
use crate::error::Error;
use crate::load::{self, Problem, Project};
use crate::output::{diagnostics, findings, sarif};

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    starts: Starts,
    /// Also report the declarations that are merely not proved
    #[arg(long)]
    strict: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// With the source line and the chain of calls
    #[default]
    Text,
    /// One line a finding, for editors: file:line:column: message
    Short,
    Json,
    /// SARIF 2.1.0
    Sarif,
}

pub fn run(arguments: &Check, progress: &Progress) -> Result<Status, Failure> {
    let Check { sources, starts, strict, format } = arguments;
    let config = Config::find(sources)?;
    let inputs = commands::inputs(&sources.paths)?;
    progress.expect(2);
    let project =
        progress.step("reading", || load::load(&inputs, &config.load_options(sources, starts)));
    let project = ManuallyDrop::new(project.map_err(Error::from)?);
    let mut options = CheckOptions { entries: starts.entries.clone(), ..config.check_options() };
    options.strict |= strict;
    let checked =
        progress.step("checking", || check::check(&project, &options, &Memory::default()))?;
    progress.finish();
    report_limits(&project, &checked);
    match format {
        Format::Text => {
            sink::styled(&findings::text(&project, &checked.findings), progress)?;
            sink::error(&findings::summary(&project, &checked.findings));
        }
        Format::Short => sink::plain(&findings::short(&checked.findings), progress)?,
        Format::Json => sink::plain(&findings::json(&checked), progress)?,
        Format::Sarif => sink::plain(&sarif::log(&project, &checked.findings), progress)?,
    }
    Ok(Status::remarking(!checked.findings.is_empty()))
}

/// Says what was skipped. None of that is a finding.
fn report_limits(project: &Project, checked: &Checked) {
    for diagnostic in &project.diagnostics {
        if diagnostic.problem != Problem::Syntax || !project.source(diagnostic.span.source).is_users
        {
            sink::error(&diagnostics::render(project, diagnostic));
        }
    }
    for notice in &checked.notices {
        sink::error(&(findings::located(notice, "note") + "\n"));
    }
    sink::error(&findings::widened(&checked.widened));
}
