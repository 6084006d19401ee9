//! Findings, as rules over the facts of an analysis. Knows nothing of printing or of solvers.

mod components;
mod finding;
mod references;
mod silence;
mod undefined;
mod unused;

use std::collections::BTreeMap;

pub use finding::{Code, Finding, Remark, Severity};
use references::References;

use crate::error::Error;
use crate::load::{Problem, Project};
use crate::program::{self, CompileOptions};

/// The settings of a check. Start from the default, and set what you need.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Where runs start, as in [`crate::Options::entries`].
    pub entries: Vec<String>,
    /// Also report the declarations that are merely not proved.
    pub strict: bool,
    /// Predicates that something outside the loaded files defines: `name/2`, `module:name//0`,
    /// or `module:_` for all that a module calls.
    pub external: Vec<String>,
    /// Other severities for some codes. `None` turns a code off.
    pub severities: BTreeMap<Code, Option<Severity>>,
}

/// The result of a check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Checked {
    /// By file and place.
    pub findings: Vec<Finding>,
    /// What limited the check, such as a comment that silences an unknown code.
    pub notices: Vec<Remark>,
}

/// Finds the certain faults in the user's files.
pub fn check(project: &Project, options: &CheckOptions) -> Result<Checked, Error> {
    let external = undefined::External::read(project, &options.external)?;
    let compile = CompileOptions { entries: options.entries.clone(), ..CompileOptions::default() };
    let program = program::compile(project, &compile)?;
    let references = References::of(project, &program);
    let mut checked = Checked { findings: syntax_errors(project), notices: Vec::new() };
    let (undefined, meant) = undefined::findings(project, &references, &external);
    checked.findings.extend(undefined);
    checked.findings.extend(unused::findings(project, &program, &references, &meant));
    checked.settle(project, options);
    Ok(checked)
}

fn syntax_errors(project: &Project) -> Vec<Finding> {
    let errors = project.diagnostics.iter().filter(|it| it.problem == Problem::Syntax);
    errors.map(|it| Finding::new(project, Code::SyntaxError, it.span, it.message.clone())).collect()
}

impl Checked {
    /// Drops what the user does not want to hear, and puts the rest in order.
    fn settle(&mut self, project: &Project, options: &CheckOptions) {
        let silence = silence::Silence::read(project, &mut self.notices);
        self.findings.retain_mut(|finding| {
            let severity = options.severities.get(&finding.code).copied();
            finding.severity = severity.flatten().unwrap_or(finding.severity);
            severity != Some(None)
                && project.source(finding.at.span.source).is_users
                && !silence.covers(finding)
        });
        self.findings.sort_by_cached_key(|it| (it.at.file.clone(), it.at.span, it.code));
        // A file that several modules include is checked once for each.
        self.findings.dedup_by_key(|finding| (finding.at.span, finding.code));
    }
}
