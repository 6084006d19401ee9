//! Findings, as rules over the facts of an analysis. Knows nothing of printing or of solvers.

mod arithmetic;
mod blame;
mod callers;
mod clauses;
mod components;
mod demands;
mod determinism;
mod errors;
mod facts;
mod failures;
mod finding;
mod loops;
mod membership;
mod modes;
mod paths;
mod references;
mod reliance;
mod shadows;
mod silence;
mod standing;
mod trail;
mod undefined;
mod unused;
mod wording;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use determinism::Promise;
use errors::Errors;
use facts::{Facts, Probes};
pub use finding::{Code, Finding, Remark, Severity};
use modes::Breaches;
use references::References;

use crate::error::Error;
use crate::load::{Outline, Problem, Project};
use crate::program::{self, CompileOptions};
use crate::syntax::Span;
use crate::threads;

/// Unless proofs are asked for, so many variants below those in question are looked into.
const VERDICT_BUDGET: usize = 10_000;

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
    let (probes, calls) = Probes::new(project);
    let compile = CompileOptions {
        entries: options.entries.clone(),
        probes: calls,
        ..CompileOptions::default()
    };
    let (program, outline) =
        rayon::join(|| program::compile(project, &compile), || Outline::new(project));
    let program = program?;
    let references = References::of(project, &program);
    let by_names = || {
        let (undefined, meant) = undefined::findings(project, &references, &external);
        let unused = unused::findings(project, &program, &references, &outline, &meant);
        syntax_errors(project)
            .into_iter()
            .chain(undefined)
            .chain(shadows::findings(project))
            .chain(unused)
            .collect()
    };
    let parallel = program.parallel.filter(|span| project.has_text(*span));
    let by_types = || match parallel {
        Some(_) => Vec::new(),
        None => inferred(
            &mut Facts::new(project, &program, &references, probes),
            &outline,
            options.strict,
        ),
    };
    let (typed, mut findings): (_, Vec<Finding>) =
        threads::join_if(program.is_large(), by_types, by_names);
    findings.extend(typed);
    let message = "goals that run in parallel have no types, so only names are checked";
    let notices =
        parallel.map(|span| Remark::new(project, span, message.to_owned())).into_iter().collect();
    let mut checked = Checked { findings, notices };
    drop(references);
    rayon::spawn(move || drop(program));
    checked.settle(project, &outline, options);
    Ok(checked)
}

/// The places of the goals that a finding accounts for, so that one cause gives no second one.
#[derive(Default)]
struct Explained {
    sites: FxHashSet<Span>,
}

/// The findings that rest on types, those that say most first.
fn inferred(facts: &mut Facts, outline: &Outline, strict: bool) -> Vec<Finding> {
    let (errors, breaches) = (Errors::find(facts), Breaches::find(facts));
    let (stops, promises) = (failures::stops(facts), Promise::all(facts));
    let written = stops.iter().filter(|stop| failures::is_written(facts, **stop));
    let wanted = (written.flat_map(|stop| facts.enclosing(*stop)).map(|step| step.node))
        .chain(errors.suspects.variants(facts))
        .chain(breaches.suspects.variants(facts))
        .chain(modes::typed_outputs(facts).into_iter().map(|(_, node)| node))
        .chain(promises.iter().flat_map(|promise| promise.variants.iter().copied()));
    let wanted = wanted.collect();
    let verdicts = facts.verdicts(wanted, if strict { usize::MAX } else { VERDICT_BUDGET });

    let mut explained = Explained::default();
    let mut findings = errors.findings(facts, &verdicts, &mut explained);
    findings.extend(breaches.findings(facts, &verdicts, &mut explained));
    findings.extend(failures::findings(facts, &verdicts, &stops, &explained));
    findings.extend(modes::of_successes(facts, &verdicts, strict));
    findings.extend(promises.iter().filter_map(|it| it.finding(facts, &verdicts, strict)));
    findings.extend(clauses::findings(facts, outline));
    findings
}

fn syntax_errors(project: &Project) -> Vec<Finding> {
    let errors = project.diagnostics.iter().filter(|it| it.problem == Problem::Syntax);
    errors.map(|it| Finding::new(project, Code::SyntaxError, it.span, it.message.clone())).collect()
}

impl Checked {
    /// Drops what the user does not want to hear, and puts the rest in order.
    fn settle(&mut self, project: &Project, outline: &Outline, options: &CheckOptions) {
        let silence = silence::Silence::read(project, outline, &mut self.notices);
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
