//! Findings, as rules over the facts of an analysis. Knows nothing of printing or of solvers.

mod arithmetic;
mod blame;
mod checker;
mod clauses;
mod demands;
mod determinism;
mod errors;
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
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use checker::{Evidence, Probes};
use determinism::Promise;
use errors::Errors;
pub use finding::{Code, Finding, Remark, Severity};
use modes::Breaches;
use references::References;

use crate::analysis::{Memory, Options, Prepared, Results, Typings, Widened};
use crate::domain::DomainKind;
use crate::error::Error;
use crate::fixpoint::Limits;
use crate::infer::{Reach, Verdicts};
use crate::load::{Outline, Problem, Project};
use crate::program::CompileOptions;
use crate::syntax::Span;
use crate::threads;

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
    pub(crate) limits: Limits,
}

/// The result of a check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Checked {
    /// By file and place.
    pub findings: Vec<Finding>,
    /// What limited the check, such as a comment that silences an unknown code.
    pub notices: Vec<Remark>,
    /// The predicates whose types are coarser than they could be, so that a fault may be missed.
    pub widened: Vec<Widened>,
}

/// Finds the certain faults in the user's files.
pub fn check(project: &Project, options: &CheckOptions, memory: &Memory) -> Result<Checked, Error> {
    let external = undefined::External::read(project, &options.external)?;
    let (probes, calls) = Probes::new(project);
    let typed = Options {
        entries: options.entries.clone(),
        domain: DomainKind::Types,
        limits: options.limits,
        ..Options::default()
    };
    // A fault in a clause is one, whether or not today's calls get past the clauses before it.
    let compile = CompileOptions { probes: calls, finds_guards: false, ..typed.compile_options() };
    let (prepared, (outline, texts)) = threads::join_if(
        project.predicates.len() > 256,
        || Prepared::new(project, &typed, &compile, memory),
        || (Outline::new(project), references::texts(project)),
    );
    let prepared = prepared?;
    let (program, references) = (&prepared.program, OnceLock::new());
    let references = || references.get_or_init(|| References::of(project, program, &texts));
    let by_names = || {
        let (undefined, meant) = undefined::findings(project, references(), &external);
        let unused = unused::findings(project, program, references(), &outline, &meant);
        syntax_errors(project)
            .into_iter()
            .chain(undefined)
            .chain(shadows::findings(project))
            .chain(unused)
    };
    let by_types = || {
        prepared.solve(|results| {
            let typings = Typings::new(results);
            let evidence = Evidence::new(&typings, references(), probes);
            (inferred(&evidence, &outline, options.strict), limits(results))
        })
    };
    let ((typed, notices), named) = threads::join_if(program.is_large(), by_types, by_names);
    // The types of goals in no fixed order are not sound.
    let is_ordered = |finding: &Finding| {
        let module = project.source(finding.at.span.source).module;
        program.regions[program.regions.id(module)].parallel.is_none_or(|it| !project.has_text(it))
    };
    let mut checked = Checked {
        findings: named.chain(typed.into_iter().filter(is_ordered)).collect(),
        ..notices
    };
    checked.settle(project, &outline, options);
    Ok(checked)
}

/// What has kept the types from saying more.
fn limits(results: &Results) -> Checked {
    let Results { project, program, .. } = *results;
    let parallel = program.regions.iter().filter_map(|region| region.parallel);
    let message = "goals that run in parallel have no types, so only names are checked in this \
                   module and in those that have to do with it";
    let notice = |span| Remark::new(project, span, message.to_owned());
    let notices = parallel.filter(|span| project.has_text(*span)).map(notice).collect();
    Checked { findings: Vec::new(), notices, widened: results.widened() }
}

/// The places of the goals that a finding accounts for, so that one cause gives no second one.
#[derive(Default)]
struct Explained {
    sites: FxHashSet<Span>,
}

/// The findings that rest on types, those that say most first.
fn inferred(evidence: &Evidence, outline: &Outline, strict: bool) -> Vec<Finding> {
    let (errors, (breaches, stops, promises)) = threads::join_if(
        evidence.program.is_large(),
        || Errors::find(&mut evidence.checker()),
        || {
            let checker = &mut evidence.checker();
            (Breaches::find(checker), failures::stops(checker), Promise::all(checker))
        },
    );
    let checker = &mut evidence.checker();
    let written = stops.iter().filter(|stop| failures::is_written(checker, **stop));
    let wanted = (written.flat_map(|stop| checker.enclosing(*stop)).map(|step| step.node))
        .chain(errors.suspects.variants(checker))
        .chain(breaches.suspects.variants(checker))
        .chain(modes::typed_outputs(checker).into_iter().map(|(_, node)| node))
        .chain(promises.iter().flat_map(|promise| promise.variants.iter().copied()));
    let verdicts =
        Verdicts::new(evidence, wanted.collect(), if strict { Reach::All } else { Reach::Small });

    let of_goals = || {
        let (checker, mut explained) = (&mut evidence.checker(), Explained::default());
        let mut findings = errors.findings(checker, &verdicts, &mut explained);
        findings.extend(breaches.findings(checker, &verdicts, &mut explained));
        findings.extend(failures::findings(checker, &verdicts, &stops, &explained));
        findings.extend(modes::of_successes(checker, &verdicts, strict));
        findings.extend(promises.iter().filter_map(|it| it.finding(checker, &verdicts, strict)));
        findings
    };
    let of_clauses = || clauses::findings(&evidence.checker(), outline);
    let (mut findings, more) = threads::join_if(evidence.program.is_large(), of_goals, of_clauses);
    findings.extend(more);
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
        let generated = project.predicates.iter().filter(|predicate| predicate.is_generated);
        let generated: FxHashSet<Span> = generated.map(|predicate| predicate.span).collect();
        self.findings.retain_mut(|finding| {
            let severity = options.severities.get(&finding.code).copied();
            finding.severity = severity.flatten().unwrap_or(finding.severity);
            severity != Some(None)
                && project.source(finding.at.span.source).is_users
                && !generated.contains(&finding.at.span)
                && !silence.covers(finding)
        });
        self.findings.sort_by_cached_key(|it| (it.at.file.clone(), it.at.span, it.code));
        // A file that several modules include is checked once for each.
        self.findings.dedup_by_key(|finding| (finding.at.span, finding.code));
    }
}
