//! The `signatures` command.

use std::mem::ManuallyDrop;

use clap::Args;

use super::arguments::{Format, Precision, Sources};
use super::commands::{Loaded, load};
use super::{Failure, Progress, Status, sink};
use crate::analysis::Memory;
use crate::analysis::{Engine, Options};
use crate::domain::DomainKind;
use crate::infer;
use crate::output::{signatures, text};

#[derive(Args)]
pub struct Signatures {
    #[command(flatten)]
    sources: Sources,
    /// Signatures always rest on types
    #[arg(long = "domain", value_name = "DOMAIN", value_parser = ["types"], hide = true)]
    _domain: Option<String>,
    /// Which solver infers the types
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    #[command(flatten)]
    precision: Precision,
    /// Instead, tell how many of the determinisms in PlDoc comments are proved, and which are not
    #[arg(long, conflicts_with_all = ["stats", "goal_independent"])]
    documented: bool,
    /// Add times and counts of work
    #[arg(long)]
    stats: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Signatures, progress: &Progress) -> Result<Status, Failure> {
    let Signatures { sources, engine, precision, format, .. } = arguments;
    let Loaded { project, time, status, .. } = load(sources, &precision.runs.starts, progress)?;
    let options = Options { domain: DomainKind::Types, engine: *engine, ..precision.options() };
    if arguments.documented {
        let modes = progress.step("analysing", || infer::documented(&project, &options))?;
        match format {
            Format::Text => sink::styled(&signatures::documented_text(&project, &modes), progress)?,
            Format::Json => sink::plain(&signatures::documented_json(&project, &modes), progress)?,
        }
        return Ok(status);
    }
    let found = ManuallyDrop::new(
        progress.step("analysing", || infer::signatures(&project, &options, &Memory::default()))?,
    );
    let time = arguments.stats.then_some(time);
    match format {
        Format::Text => {
            let stats = time.map(|time| text::stats(&found.analysis.stats, time));
            let text = signatures::text(&found, &options) + &stats.unwrap_or_default();
            sink::styled(&text, progress)?;
        }
        Format::Json => sink::plain(&signatures::json(&found, &options, time), progress)?,
    }
    Ok(status)
}
