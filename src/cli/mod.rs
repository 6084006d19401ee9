//! The command line: arguments, exit codes, progress. Knows nothing of algorithms.

mod arguments;
mod check;
mod commands;
mod explain;
mod fix;
mod progress;
mod report;
mod rule;
mod settings;
mod signatures;
mod sink;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::{server, threads};
use arguments::{Arguments, Command};
use progress::Progress;

/// How a command ended, if it did its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Clean = 0,
    /// There were syntax errors, findings or differences.
    Remarks = 1,
}

/// The exit status when nothing was done.
const NOTHING_DONE: u8 = 2;

/// Why nothing was done.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Analysis(#[from] crate::Error),
    #[error(transparent)]
    Question(#[from] crate::explain::QuestionError),
    #[error(transparent)]
    Config(#[from] crate::config::Unusable),
    #[error("{0}")]
    Usage(String),
    #[error("cannot {action}: {source}")]
    Io { action: String, source: std::io::Error },
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let Arguments { command, jobs } = Arguments::parse();
    threads::configure(jobs.map_or(0, |jobs| jobs.get().into()));
    // The server waits for ever, and so must not take up one of the threads that do the work.
    if let Command::Server { .. } = command {
        return ExitCode::from(Status::remarking(!server::run()) as u8);
    }
    let progress = Progress::start();
    let result = threads::run(|| run(command, &progress));
    progress.finish();
    match result {
        Ok(status) => ExitCode::from(status as u8),
        Err(failure) => {
            sink::error(&format!("error: {failure}\n"));
            ExitCode::from(NOTHING_DONE)
        }
    }
}

fn run(command: Command, progress: &Progress) -> Result<Status, Failure> {
    match command {
        Command::Analyze(arguments) => commands::analyze(&arguments, progress),
        Command::Compare(arguments) => commands::compare(&arguments, progress),
        Command::Magic(arguments) => commands::magic(&arguments, progress),
        Command::Export(arguments) => commands::export(&arguments, progress),
        Command::Datalog(arguments) => commands::datalog(&arguments, progress),
        Command::Summaries { sources, join } => {
            commands::summaries(&sources, join.as_deref(), progress)
        }
        Command::Explain(arguments) => explain::run(&arguments, progress),
        Command::Check(arguments) => check::run(&arguments, progress),
        Command::Rule(arguments) => rule::run(&arguments, progress),
        Command::Signatures(arguments) => signatures::run(&arguments, progress),
        Command::Report(arguments) => report::run(&arguments, progress),
        Command::Server { .. } => unreachable!("`main` has served"),
        Command::Read(arguments) => commands::read(&arguments, progress),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "hornscope", &mut script);
            sink::plain(&String::from_utf8_lossy(&script), progress).map(|()| Status::Clean)
        }
    }
}

impl Status {
    fn remarking(has_remarks: bool) -> Status {
        if has_remarks { Status::Remarks } else { Status::Clean }
    }
}
