//! The `explain` command.

use clap::Args;

use super::arguments::{Format, Method, Sources};
use super::commands::{Loaded, load};
use super::{Failure, Progress, Status, sink};
use crate::explain::{self, Question};
use crate::output::explanation;

#[derive(Args)]
#[command(mut_arg("goal_independent", |flag| flag.help("Refused here: it leaves no calls to explain")))]
pub struct Explain {
    #[command(flatten)]
    sources: Sources,
    /// The predicate: append/3, lists:append/3 or word//1
    #[arg(long, value_name = "NAME/ARITY", allow_hyphen_values = true)]
    #[arg(conflicts_with = "goal_independent")]
    predicate: String,
    /// Say why this argument, counted from 1, is not ground
    #[arg(long, value_name = "N")]
    argument: Option<usize>,
    #[command(flatten)]
    method: Method,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Explain, progress: &Progress) -> Result<Status, Failure> {
    let Loaded { project, status, .. } =
        load(&arguments.sources, &arguments.method.precision.runs.starts, progress)?;
    let question = Question::new(&project, &arguments.predicate, arguments.argument)?;
    let options = arguments.method.options();
    let answer = progress.step("analysing", || explain::explain(&project, &options, &question))?;
    match arguments.format {
        Format::Text => sink::styled(&explanation::text(&project, &answer, &options), progress)?,
        Format::Json => sink::plain(&explanation::json(&project, &answer, &options), progress)?,
    }
    Ok(status)
}
