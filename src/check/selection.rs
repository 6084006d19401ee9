//! Which of the rules' findings the user gets, how severe each is, and what limited the check.

use rustc_hash::{FxHashMap, FxHashSet};

use super::silence::Silence;
use super::text::systems::is_for_other_systems;
use super::text::{Context, term_at};
use super::wording::{counted, gap_words, quoted};
use super::{Checked, Code, Finding, Remark, Severity};
use crate::load::{Assumption, Clause, GapCause, Loaded, Problem, Project};
use crate::program::{Program, Regions};
use crate::syntax::{Atom, SourceId, Span, Term};

/// So many terms under an undecided `:- if` are worth a note, if they are nine tenths of their file.
const MANY_UNDECIDED: usize = 10;

/// Drops what the user does not want to hear, and puts the rest in order.
pub fn select(
    context: &Context,
    program: &Program,
    written: Vec<Finding>,
    mut typed: Vec<Finding>,
) -> Checked {
    let (project, regions) = (context.project, &program.regions);
    typed.retain(|finding| has_types(context, regions, finding.at.span));
    let typed = typed.into_iter().map(|finding| beside_changes(project, program, finding));
    let generated = project.predicates.iter().filter(|predicate| predicate.is_generated);
    let generated: FxHashSet<Span> = generated.map(|predicate| predicate.span).collect();
    let is_wanted = |finding: &Finding| {
        let span = finding.at.span;
        project.source(span.source).is_users
            && !generated.contains(&span)
            && (finding.code.rule().judges_data || !context.may_be_data(span))
            && !context.is_for_missing_library(span)
    };
    let wanted = written.into_iter().chain(typed).filter(is_wanted);
    let mut findings: Vec<Finding> = wanted.map(|finding| weighed(context, finding)).collect();
    let foreign = super::rules::by_neighbours(context, &findings);
    let samples = super::rules::of_samples(context, &findings);
    findings.extend(foreign.into_iter().chain(samples).map(|finding| weighed(context, finding)));
    findings.sort_by_cached_key(|it| {
        (
            it.at.file.clone(),
            it.at.span,
            it.code != Code::OtherDialect,
            it.severity != Severity::Error,
            it.code,
            it.at.message.clone(),
        )
    });
    // A file that several modules include is checked once for each.
    findings.dedup_by_key(|finding| (finding.at.span, finding.code));
    let hidden = hidden_by_dialect(project, &findings);
    drop_consequences(&mut findings);
    let mut notices = notices(context, regions, &findings);
    notices.extend(hidden);
    let silence = Silence::read(project, &context.outline, &mut notices);
    findings.retain(|finding| !silence.covers(finding));
    notices.extend(keep_to_queries(context, &mut findings));
    Checked { findings, notices, widened: Vec::new() }
}

/// The types of goals in no fixed order are not sound, nor those after a goal that is replaced.
fn has_types(context: &Context, regions: &Regions, span: Span) -> bool {
    let region = &regions[regions.id(context.project.source(span.source).module)];
    region.parallel.is_none_or(|it| !context.project.has_text(it))
        && term_at(context.project, span).is_none_or(|it| !it.has_rewritten_goal)
}

/// Types are not certain in a file that changes terms or predicates in a way that is not followed.
fn beside_changes(project: &Project, program: &Program, finding: Finding) -> Finding {
    let is_change = |it: &&Assumption| it.is_change && it.span.source == finding.at.span.source;
    let is_strong = finding.severity == Severity::Error || finding.code == Code::NeverSucceeds;
    match program.assumptions.iter().filter(|_| is_strong).find(is_change) {
        Some(change) => finding.unless(&format!(
            "the change in place on line {} affects it",
            project.position(change.span).0
        )),
        None => finding,
    }
}

/// An error rests on nothing. So where code that is not seen may rewrite goals, there is none.
fn weighed(context: &Context, mut finding: Finding) -> Finding {
    let project = context.project;
    let module = &project.modules[project.source(finding.at.span.source).module];
    if let Some(gap) = module.gap.filter(|gap| gap.may_rewrite()).or(module.rewriter)
        && finding.severity == Severity::Error
        && finding.code != Code::SyntaxError
    {
        finding = finding.unless(&format!("{} changes that", gap_words(project, gap)));
    }
    if finding.severity == Severity::Error && is_for_other_systems(project, finding.at.span) {
        finding = finding.unless("only another Prolog or platform takes this branch");
    }
    let chosen = context.options.severities.get(&finding.code).copied().flatten();
    finding.severity = chosen.filter(|_| !finding.is_assumed).unwrap_or(finding.severity);
    finding
}

/// One cause gives one finding. Of two that account for each other, the first stays.
fn drop_consequences(findings: &mut Vec<Finding>) {
    let mut places = FxHashMap::<SourceId, Vec<(Span, usize)>>::default();
    for (at, finding) in findings.iter().enumerate() {
        places.entry(finding.at.span.source).or_default().push((finding.at.span, at));
    }
    places.values_mut().for_each(|spans| spans.sort_unstable());
    let mut is_dropped = vec![false; findings.len()];
    for (cause, finding) in findings.iter().enumerate() {
        for stretch in
            finding.accounts_for.iter().filter(|_| !is_dropped[cause]).collect::<Vec<_>>()
        {
            let Some(spans) = places.get(&stretch.source) else { continue };
            let later = &spans[spans.partition_point(|(span, _)| span.start < stretch.start)..];
            for (span, at) in later.iter().take_while(|(span, _)| span.start <= stretch.end) {
                is_dropped[*at] |= *at != cause && stretch.contains(*span);
            }
        }
    }
    let mut is_dropped = is_dropped.into_iter();
    findings.retain(|_| is_dropped.next() == Some(false));
}

/// Under `--query`, drops the findings in predicates that no query reaches, and says how many.
fn keep_to_queries(context: &Context, findings: &mut Vec<Finding>) -> Option<Remark> {
    let (project, count) = (context.project, findings.len());
    let query = project.source(project.default_entries.queries?).terms.first()?.term.span;
    let names = names_reached_by_queries(context);
    findings.retain(|finding| {
        let written = term_at(project, finding.at.span);
        // In `cells(All) : findall(...), print(All).` only the first word tells what is meant.
        let first = written.and_then(|it| project.text(it.term.span).split('(').next());
        let id = written.and_then(|it| it.predicate);
        finding.code == Code::OtherDialect
            || first.is_some_and(|it| names.contains(&Atom::new(it)))
            || id.is_none_or(|id| names.contains(&project.predicates[id].name))
    });
    let count = counted(Some(count - findings.len()).filter(|it| *it > 0)?, "finding");
    Some(Remark::new(
        project,
        query,
        format!("without `--query`, there would be {count} in code that it does not reach"),
    ))
}

/// By name alone, so that a clause with the wrong number of arguments counts too.
fn names_reached_by_queries(context: &Context) -> FxHashSet<Atom> {
    let project = context.project;
    let mut terms = FxHashMap::<Atom, Vec<&Term>>::default();
    for predicate in &project.predicates {
        terms
            .entry(predicate.name)
            .or_default()
            .extend(predicate.clauses.iter().flat_map(Clause::terms));
    }
    let queries =
        project.directives.iter().map(|it| &it.term).filter(|it| project.is_query(it.span));
    let (mut pending, mut names) = (Vec::from_iter(queries), FxHashSet::default());
    while let Some(term) = pending.pop() {
        for (name, _) in term.subterms().filter_map(Term::callable) {
            if names.insert(name) {
                pending.extend(terms.get(&name).into_iter().flatten());
            }
        }
    }
    names
}

/// A note for each file whose findings of other kinds `other-dialect` stands for.
fn hidden_by_dialect(project: &Project, findings: &[Finding]) -> Vec<Remark> {
    let files = findings.chunk_by(|a, b| a.at.span.source == b.at.span.source);
    let note = |file: &[Finding]| {
        let sign = file.iter().find(|it| it.code == Code::OtherDialect)?;
        let others =
            file.iter().filter(|it| !matches!(it.code, Code::OtherDialect | Code::SyntaxError));
        let others = counted(Some(others.count()).filter(|it| *it > 0)?, "other finding");
        let message = format!("`other-dialect` stands for {others} in this file");
        Some(Remark::new(project, sign.at.span, message))
    };
    files.filter_map(note).collect()
}

/// What was skipped or not found, and has no finding.
fn notices(context: &Context, regions: &Regions, findings: &[Finding]) -> Vec<Remark> {
    let (project, mut notices) = (context.project, Vec::new());
    let mut note = |span, message| notices.push(Remark::new(project, span, message));
    for diagnostic in &project.diagnostics {
        let is_users = project.source(diagnostic.span.source).is_users;
        if diagnostic.problem == Problem::Skipped
            || !is_users && diagnostic.problem == Problem::Syntax
        {
            note(diagnostic.span, diagnostic.message.clone());
        }
    }
    let mut named: FxHashSet<&str> = findings.iter().map(|it| project.text(it.at.span)).collect();
    for import in project.imports.iter().filter(|it| it.loaded == Loaded::Nothing) {
        if !import.is_conditional && named.insert(project.text(import.file.span)) {
            let file = quoted(project, import.file.span);
            note(import.file.span, format!("{file} was not found, so calls of it are not checked"));
        }
    }
    let mut unread = Vec::from_iter(project.diagnostics.iter().filter(|it| {
        it.problem == Problem::UnknownOperator
            && project.source(it.span.source).is_users
            && !context.unread.iter().any(|reported| reported.diagnostic.span == it.span)
    }));
    unread.dedup_by_key(|it| it.span.source);
    for first in unread {
        let message =
            "this seems to need an operator that is not seen, so such terms are not checked";
        note(first.span, message.to_owned());
    }
    for (gap, key) in &context.unreported {
        if !matches!(gap.cause, GapCause::MissingFile | GapCause::UnloadedModule) {
            let cause = gap_words(project, *gap);
            note(
                gap.span,
                format!("{cause} may define {key}, so calls of unknown predicates are not checked"),
            );
        }
    }
    for source in context.sources() {
        let undecided = Vec::from_iter(source.terms.iter().filter(|it| it.is_conditional));
        if undecided.len() >= MANY_UNDECIDED && undecided.len() * 10 >= source.terms.len() * 9 {
            let message = "nearly all of this file stands under an `:- if` that is not decided, so \
                           its declarations and its calls of unknown predicates are not checked";
            note(undecided[0].term.span, message.to_owned());
        }
    }
    if let Some(first) = super::rules::provided_unseen(context) {
        let message = "and several others are taken to be defined elsewhere; `--strict` lists them";
        note(first.calls[0].0, format!("{} {message}", first.key));
    }
    let parallel = regions.iter().filter_map(|region| region.parallel);
    for span in parallel.filter(|span| project.has_text(*span)) {
        let message = "goals that run in parallel have no types, so only the text is checked in this \
                       module and in those that have to do with it";
        note(span, message.to_owned());
    }
    notices
}
