//! The rules of `check`, as a list and as the manual's page.

use crate::check::{Code, Rule};
use crate::output::line;

/// A line for each.
pub fn list() -> String {
    let width = Code::ALL.iter().map(|code| code.as_str().len()).max().unwrap_or(0);
    let mut out = String::new();
    for Rule { name, severity, summary, .. } in Code::ALL.iter().map(|code| code.rule()) {
        line!(out, "{name:width$}  {:7}  {summary}", severity.as_str());
    }
    out
}

/// The head of the page.
pub fn contents() -> String {
    let mut out = String::from(
        "# Rules\n\n\
         The kinds of finding that [`check`](check.md) reports. `hornscope rule CODE` prints one, and\n\
         `hornscope rule --format markdown` this page.\n\n\
         | Code | At most | Reported when |\n|---|---|---|\n",
    );
    for Rule { name, severity, summary, .. } in Code::ALL.iter().map(|code| code.rule()) {
        line!(out, "| [`{name}`](#{name}) | {} | {summary} |", severity.as_str());
    }
    out
}

/// `found` is what `check` says of the example.
pub fn section(Rule { name, summary, explanation, example, .. }: &Rule, found: &str) -> String {
    format!(
        "\n## {name}\n\n{summary}\n\n```prolog\n{example}```\n\n```text\n{found}```\n\n{explanation}\n"
    )
}
