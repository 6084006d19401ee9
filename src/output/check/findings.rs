//! Findings for people, for editors and as JSON.

use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde_json::json;

use crate::analysis::Widened;
use crate::check::{Checked, Finding, Remark, Severity};
use crate::load::Project;
use crate::output::diagnostics::excerpt;
use crate::output::{FORMAT_VERSION, counted, line};

/// More related places than this are left to JSON and SARIF.
const MOST_RELATED: usize = 4;
/// And more notices, or coarsened predicates, than this.
const MOST_NOTICES: usize = 10;
/// Where a list of names is wrapped.
const LINE_LENGTH: usize = 98;

/// Each finding with its source lines, as a compiler would print it.
pub fn text(project: &Project, findings: &[Finding]) -> String {
    findings.iter().map(|finding| render(project, finding) + "\n\n").collect()
}

fn render(project: &Project, finding: &Finding) -> String {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let snippet = |remark: &Remark, kind: AnnotationKind, label: Option<&str>| {
        let (line, text, range) = excerpt(project, remark.span);
        let annotation = kind.span(range).label(label.map(str::to_owned));
        Snippet::source(text).line_start(line).path(remark.file.clone()).annotation(annotation)
    };
    let related = finding.related.iter().take(MOST_RELATED);
    let step = |call: &Remark| format!("{} at {}:{}", call.message, call.file, call.line);
    let chain: Vec<String> = finding.calls.iter().map(step).collect();
    let group = (level.primary_title(&finding.at.message).id(finding.code.as_str()))
        .element(snippet(&finding.at, AnnotationKind::Primary, None))
        .elements(related.map(|it| snippet(it, AnnotationKind::Context, Some(&it.message))))
        .elements((!chain.is_empty()).then(|| Level::NOTE.message(chain.join("\n"))))
        .elements(finding.help.iter().map(|help| Level::HELP.message(help)));
    Renderer::styled().render(&[group])
}

/// `file:line:column: severity: message [code]`, one line a finding.
pub fn short(findings: &[Finding]) -> String {
    let mut out = String::new();
    for Finding { code, severity, at, help, others, .. } in findings {
        let help = help.as_ref().map_or(String::new(), |help| format!("; {help}"));
        let mut lines = Vec::from_iter(
            others.iter().take(MOST_RELATED).map(|it| format!("line {}", it.at.line)),
        );
        lines.extend(
            (others.len() > MOST_RELATED)
                .then(|| format!("and {} more", others.len() - MOST_RELATED)),
        );
        let more = if lines.is_empty() {
            String::new()
        } else {
            format!("; likewise at {}", lines.join(", "))
        };
        line!(out, "{}{help}{more} [{}]", located(at, severity.as_str()), code.as_str());
    }
    out
}

/// A remark on one line, whatever its file is called.
fn located(remark: &Remark, level: &str) -> String {
    let Remark { file, line, column, message, .. } = remark;
    format!("{file}:{line}:{column}: {level}: {message}").replace(char::is_control, " ")
}

pub fn json(Checked { findings, notices, widened }: &Checked) -> String {
    format!(
        "{:#}\n",
        json!({ "version": FORMAT_VERSION, "findings": findings, "notices": notices, "widened": widened })
    )
}

/// What has limited a check, a line each.
pub fn notices(notices: &[Remark]) -> String {
    let mut out: String =
        notices.iter().take(MOST_NOTICES).map(|it| located(it, "note") + "\n").collect();
    if let Some(more @ 1..) = notices.len().checked_sub(MOST_NOTICES) {
        line!(out, "note: and {more} more, which `--format json` lists");
    }
    out
}

pub fn may_be_part(whole: &Path) -> String {
    let whole = whole.display();
    format!(
        "note: `{whole}` names this file; if it defines what is lacking, check that or the folder\n"
    )
}

pub fn accepted(count: usize, baseline: &Path) -> String {
    format!("wrote {} to `{}`\n", counted(count, "finding"), baseline.display())
}

pub fn mended(count: usize, files: usize) -> String {
    format!("mended {} in {}\n", counted(count, "finding"), counted(files, "file"))
}

/// The predicates whose types are coarser than they could be, several to a line.
pub fn widened(widened: &[Widened]) -> String {
    let mut names: Vec<String> =
        widened.iter().map(|it| it.predicate.replace(char::is_control, " ")).collect();
    names.dedup();
    if names.is_empty() {
        return String::new();
    }
    let count = counted(names.len(), "predicate");
    let mut out =
        format!("note: the calls of {count} are known less precisely, so a fault may be missed:");
    let mut room = 0;
    if let Some(more @ 1..) = names.len().checked_sub(MOST_NOTICES) {
        names.truncate(MOST_NOTICES);
        names.push(format!("and {more} more, which `--format json` lists"));
    }
    for name in names {
        if name.len() >= room {
            (out, room) = (out + "\n ", LINE_LENGTH);
        }
        room = room.saturating_sub(name.len() + 1);
        out = out + " " + &name;
    }
    out + "\n"
}

/// How many errors and warnings there are, in how many files.
pub fn summary(project: &Project, findings: &[Finding]) -> String {
    let errors = findings.iter().filter(|finding| finding.severity == Severity::Error).count();
    let found = match findings.len() {
        0 => "no findings".to_owned(),
        all => format!("{}, {}", counted(errors, "error"), counted(all - errors, "warning")),
    };
    let files = project.sources.iter().filter(|source| source.is_users).count();
    let files = files - usize::from(project.default_entries.queries.is_some());
    let mendable = match findings.iter().flat_map(|it| &it.fix).filter(|fix| fix.is_certain).count()
    {
        0 => String::new(),
        count => format!("; `--fix` mends {count}"),
    };
    format!("checked {}: {found}{mendable}\n", counted(files, "file"))
}

/// What `--diff` does not show.
pub fn unmended(count: usize) -> String {
    match count {
        0 => String::new(),
        _ => format!("no fix is certain for {}\n", counted(count, "finding")),
    }
}
