//! The `rule` command.

use clap::{Args, ValueEnum};

use super::{Failure, Progress, Status, sink};
use crate::api::Project;
use crate::check::{CheckOptions, Code};
use crate::load::LoadOptions;
use crate::output::check::{findings, rules};

#[derive(Args)]
pub struct Rule {
    /// The code of a finding, such as never-succeeds
    code: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    /// Without a code, the manual's page of all rules
    Markdown,
}

pub fn run(Rule { code, format }: &Rule, progress: &Progress) -> Result<Status, Failure> {
    let text = match (code, format) {
        (None, Format::Text) => rules::list(),
        (None, Format::Markdown) => {
            let sections: Result<String, _> = Code::ALL.iter().map(|code| section(*code)).collect();
            rules::contents() + &sections?
        }
        (Some(name), _) => {
            section(Code::named(name).ok_or_else(|| unknown(name))?)?.trim_start().to_owned()
        }
    };
    sink::plain(&text, progress).map(|()| Status::Clean)
}

/// A rule, with what `check` says of its example.
fn section(code: Code) -> Result<String, Failure> {
    let project = Project::from_text("example.pl", code.rule().example, &LoadOptions::default())?;
    Ok(rules::section(
        code.rule(),
        &findings::short(&project.check(&CheckOptions::default())?.findings),
    ))
}

fn unknown(name: &str) -> Failure {
    let names = Code::ALL.iter().map(|code| code.as_str());
    let nearest = names.min_by_key(|known| strsim::levenshtein(name, known)).unwrap_or_default();
    Failure::Usage(format!(
        "`{name}` is not a code; did you mean `{nearest}`? `hornscope rule` lists them"
    ))
}
