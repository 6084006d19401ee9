//! The commands and their flags.

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::analysis::{Engine, Options, Order, Side, Successes, Variants};
use crate::domain::{Depth, DomainKind};
use crate::syntax::Dialect;

/// Works out how each predicate of a Prolog program is called and how it succeeds, without
/// running it.
#[derive(Parser)]
#[command(
    name = "hornscope",
    version,
    after_help = "\
Examples:
  hornscope analyze qsort.pl --entry 'qsort(ground,var)'
  hornscope compare qsort.pl
  hornscope export src/ --format asp --out patterns.lp

Exit status: 0 done; 1 done, with syntax errors, findings or differences; 2 nothing done."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use [default: all cores]
    #[arg(long, short, global = true, value_name = "N")]
    pub jobs: Option<NonZeroU16>,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Print call and success patterns
    #[command(after_help = "\
Examples:
  hornscope analyze app.pl --entry 'append(any,any,ground)'
  hornscope analyze src/ --domain types --points --format json")]
    Analyze(Analyze),
    /// Run two solvers side by side; each PATH is a program of its own
    #[command(after_help = "\
Examples:
  hornscope compare qsort.pl
  hornscope compare same.pl --domain ground --left magic:mono --right top-down:multi
  hornscope compare examples/*.pl --domain pos,shfr,types")]
    Compare(Compare),
    /// Print the call_ program, as Prolog that loads
    #[command(after_help = "Example:\n  hornscope magic app.pl --entry append/3")]
    Magic(Magic),
    /// Write the patterns and the calls between them as facts
    #[command(after_help = "\
Examples:
  hornscope export src/ --format prolog --out patterns.pl
  hornscope export src/ --format souffle --out facts/")]
    Export(Export),
    /// Print the rewritten program as flat Datalog, for an outside engine
    #[command(after_help = "Example:\n  hornscope datalog app.pl --format asp | clingo")]
    Datalog(Datalog),
    /// Print a PlDoc line for each way in which a predicate is used
    #[command(after_help = "\
Examples:
  hornscope signatures qsort.pl --entry 'qsort(list(number),var)'
  hornscope signatures src/ --documented")]
    Signatures(super::signatures::Signatures),
    /// Show the calls that give a pattern, or why an argument is not ground
    #[command(after_help = "\
Examples:
  hornscope explain qsort.pl --predicate partition/4
  hornscope explain qsort.pl --predicate partition/4 --argument 3")]
    Explain(super::explain::Explain),
    /// Report the faults of a program
    #[command(after_help = "\
Examples:
  hornscope check src/
  hornscope check main.pl --entry main/0 --format short
  hornscope check size.pl --query 'size([a,b], N)'
  hornscope check src/ --fix
  hornscope check . --format sarif > hornscope.sarif

A comment `% hornscope: ignore(CODE)` silences a code for a clause, or at the top for a file.")]
    Check(super::check::Check),
    /// Explain a kind of finding, or list them all
    #[command(after_help = "Example:\n  hornscope rule choice-point")]
    Rule(super::rule::Rule),
    /// Write one HTML page with the source, its states, findings and call graph
    #[command(after_help = "Example:\n  hornscope report src/ --out report.html")]
    Report(super::report::Report),
    /// Be an editor's language server, on standard input and output
    #[command(after_help = "Example, for Helix:\n  command = \"hornscope\"\n  args = [\"server\"]")]
    Server {
        /// Some editors pass this. It is the only way
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print each term as read, quoted and without operators
    #[command(after_help = "Example:\n  echo 'a :- b, c.' | hornscope read -")]
    Read(Read),
    /// Print the table that describes the exports of SWI-Prolog's libraries
    #[command(hide = true)]
    Summaries {
        #[command(flatten)]
        sources: Sources,
        /// The table for other versions of the library, with which the result must agree too
        #[arg(long, value_name = "FILE")]
        join: Option<PathBuf>,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(hornscope completions bash)")]
    Completions { shell: clap_complete::Shell },
}

// These have plain comments, since clap would take a doc comment for that of the command.

// What to read.
#[derive(Args)]
pub struct Sources {
    /// A file, a folder, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The Prolog that the files are written in [default: swi]
    #[arg(long)]
    pub dialect: Option<Dialect>,
    /// A folder of library(...) sources, which are then analysed too
    #[arg(long = "library", value_name = "DIR")]
    pub libraries: Vec<PathBuf>,
    /// The project's settings [default: the nearest hornscope.toml beside or above the first PATH]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

// Where runs start.
#[derive(Args, Default)]
pub struct Starts {
    /// Where runs start: top/0, m:top/0 or qsort(ground,var)
    ///
    /// An argument is any, ground, nonvar, var, a type (integer, number, atom, list(T)), or one of
    /// PlDoc's ++ + -- - ?; a variable stands for any term. Without this flag or --query the entries are those that the program declares,
    /// else a module's exports, else what its directives call, else every predicate.
    #[arg(long = "entry", value_name = "SPEC", allow_hyphen_values = true)]
    pub entries: Vec<String>,
    /// A run as it is typed at the prompt: 'size([a,b], N), N > 1'
    #[arg(long = "query", value_name = "GOAL", allow_hyphen_values = true)]
    pub queries: Vec<String>,
    /// Enter each export as its PlDoc lines say, as `signatures` always does
    #[arg(long)]
    pub trust_modes: bool,
}

// Which runs are described.
#[derive(Args)]
pub struct Runs {
    #[command(flatten)]
    pub starts: Starts,
    /// In which order the goals of a clause may run
    #[arg(long, value_enum, default_value_t)]
    pub order: Order,
    /// Pass arguments by position only, without specialising a callee to the goal's shape
    #[arg(long)]
    pub no_specialize: bool,
}

// Which fixpoint is meant, whatever the domain and the solver.
#[derive(Args)]
pub struct Precision {
    #[command(flatten)]
    pub runs: Runs,
    /// Whether the calls of a predicate are told apart
    #[arg(long, value_enum, default_value_t)]
    pub variants: Variants,
    /// Whether the successes of a call are told apart
    #[arg(long, value_enum, default_value_t)]
    pub successes: Successes,
    /// Where the depth domain cuts terms: a number, or auto
    #[arg(long, default_value = "2", value_parser = depth)]
    pub depth: Depth,
    /// One success pattern for each predicate, without entries or the rewrite
    #[arg(long)]
    pub goal_independent: bool,
}

// All that decides one analysis.
#[derive(Args)]
pub struct Method {
    /// What is inferred
    #[arg(long, value_enum, default_value_t)]
    pub domain: DomainKind,
    /// Which solver infers it
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,
    #[command(flatten)]
    pub precision: Precision,
}

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub sources: Sources,
    #[command(flatten)]
    pub method: Method,
    /// Add the state before each goal
    #[arg(long)]
    pub points: bool,
    /// Add times and counts of work
    #[arg(long)]
    pub stats: bool,
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    pub sources: Sources,
    /// What is inferred; several give a matrix
    #[arg(
        long = "domain",
        value_name = "DOMAIN",
        value_enum,
        value_delimiter = ',',
        default_value = "pos"
    )]
    pub domains: Vec<DomainKind>,
    /// The first solver
    #[arg(long, value_name = "ENGINE[:mono|:multi]", default_value = "magic", value_parser = solver)]
    pub left: Solver,
    /// The second solver
    #[arg(long, value_name = "ENGINE[:mono|:multi]", default_value = "top-down", value_parser = solver)]
    pub right: Solver,
    #[command(flatten)]
    pub precision: Precision,
    /// Add times and counts of work to JSON
    #[arg(long)]
    pub stats: bool,
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args)]
pub struct Magic {
    #[command(flatten)]
    pub sources: Sources,
    #[command(flatten)]
    pub runs: Runs,
    /// The form that is evaluated: specialised, with a relation for each program point
    #[arg(long)]
    pub supplementary: bool,
    /// The rules are the same for both: only their evaluation keeps the caller, or does not
    #[arg(long, value_enum, default_value_t)]
    pub variants: Variants,
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    pub sources: Sources,
    #[command(flatten)]
    pub method: Method,
    #[arg(long, value_enum, default_value_t)]
    pub format: Facts,
    /// The file to write, or for souffle the folder
    #[arg(long, short, value_name = "PATH")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Datalog {
    #[command(flatten)]
    pub sources: Sources,
    #[command(flatten)]
    pub runs: Runs,
    #[arg(long, value_enum, default_value_t)]
    pub format: DatalogFormat,
    /// The file to write
    #[arg(long, short, value_name = "PATH")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Read {
    #[command(flatten)]
    pub sources: Sources,
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Facts {
    #[default]
    Prolog,
    Asp,
    Souffle,
    Json,
    Dot,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum DatalogFormat {
    #[default]
    Asp,
    Souffle,
}

/// An engine, and its variants unless `--variants` is to say.
#[derive(Clone, Copy)]
pub struct Solver(Engine, Option<Variants>);

impl Solver {
    pub fn side(self, variants: Variants) -> Side {
        Side { engine: self.0, variants: self.1.unwrap_or(variants) }
    }
}

impl Runs {
    pub fn options(&self) -> Options {
        Options {
            entries: self.starts.entries.clone(),
            order: self.order,
            no_specialize: self.no_specialize,
            ..Options::default()
        }
    }
}

impl Precision {
    pub fn options(&self) -> Options {
        let Precision { variants, successes, depth, goal_independent, .. } = *self;
        Options { variants, successes, depth, goal_independent, ..self.runs.options() }
    }
}

impl Method {
    pub fn options(&self) -> Options {
        Options { domain: self.domain, engine: self.engine, ..self.precision.options() }
    }
}

fn depth(text: &str) -> Result<Depth, &'static str> {
    if text == "auto" {
        Ok(Depth::Auto)
    } else {
        text.parse().map(Depth::Fixed).map_err(|_| "expected a number or `auto`")
    }
}

fn solver(text: &str) -> Result<Solver, &'static str> {
    let (engine, variants) =
        text.split_once(':').map_or((text, None), |(engine, variants)| (engine, Some(variants)));
    let engine = Engine::from_str(engine, false)
        .map_err(|_| "expected magic, top-down, chaotic or reference")?;
    let variants = variants
        .map(|text| Variants::from_str(text, false))
        .transpose()
        .map_err(|_| "expected :mono or :multi")?;
    Ok(Solver(engine, variants))
}
