//! When findings are looked for, and which of them the editor is shown.
//!
//! An edited file is checked apart at once. Once the editor has been quiet for a moment, the whole
//! folder is checked, and that replaces what was shown. A result for an outdated text is dropped.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use gen_lsp_types as lsp;
use serde_json::json;

use super::documents::Documents;
use super::places::Places;
use super::uris::{Uris, canonical};
use super::workers::{Lane, Workers, guarded};
use super::{Event, framing};
use crate::check::{Code, Finding, Remark, Severity};
use crate::editor::{Fault, Snapshot, Urgency};

/// How long the editor must be quiet before the whole folder is checked.
const QUIET: Duration = Duration::from_millis(150);

type ByFile = BTreeMap<PathBuf, Vec<lsp::Diagnostic>>;

/// The result of a check.
pub struct Report {
    snapshot: Weak<Snapshot>,
    scope: Scope,
}

enum Scope {
    File(PathBuf, Vec<lsp::Diagnostic>),
    Folder(Result<ByFile, Fault>),
}

/// What the editor has been shown, and what it is still owed.
#[derive(Default)]
pub struct Board {
    /// By the roots of the folders.
    checks: BTreeMap<PathBuf, Check>,
    shown: BTreeMap<PathBuf, Shown>,
}

/// The check of a folder's present snapshot.
#[derive(Default)]
struct Check {
    snapshot: Weak<Snapshot>,
    is_done: bool,
    /// The last that was shown, which is not shown again.
    fault: Option<Fault>,
}

struct Shown {
    /// The root of the folder whose check it comes from.
    root: PathBuf,
    uri: lsp::Uri,
    version: Option<i32>,
    diagnostics: Vec<lsp::Diagnostic>,
}

impl Board {
    pub fn is_busy(&self) -> bool {
        self.checks.values().any(|check| !check.is_done)
    }

    /// Checks a file that has been opened or edited, ahead of its folder.
    pub fn check_first(&mut self, path: PathBuf, documents: &Documents, workers: &Workers) {
        let Some(folder) = documents.folder_of(&path) else { return };
        let (snapshot, uris) = (Arc::downgrade(folder.snapshot()), Arc::clone(&documents.uris));
        // The text is one that has been checked, under a new version.
        if self
            .checks
            .get(folder.root())
            .is_some_and(|it| it.is_done && it.snapshot.ptr_eq(&snapshot))
        {
            let known = self.shown.get(&path).map_or(Vec::new(), |it| it.diagnostics.clone());
            self.show(path.clone(), folder.root(), known, documents);
        }
        workers.run(Lane::CheckFile, move |events| {
            let Some(current) = snapshot.upgrade().filter(|it| !it.is_outdated()) else { return };
            // The check of the folder reports a fault.
            if let Ok(diagnostics) = of_file(&current, &path, &uris) {
                _ = events.send(Event::Diagnosed(Report {
                    snapshot,
                    scope: Scope::File(path, diagnostics),
                }));
                current.learn_from_check();
            }
        });
    }

    /// Starts a check of each folder that has changed, and clears what those that are gone showed.
    pub fn keep_up(&mut self, documents: &Documents, workers: &Workers) {
        let is_there = |root: &PathBuf| documents.folders.iter().any(|it| it.root() == root);
        let count = self.checks.len();
        self.checks.retain(|root, _| is_there(root));
        if self.checks.len() < count {
            self.clear(|_, shown| !is_there(&shown.root));
        }
        for folder in &documents.folders {
            let check = self.checks.entry(folder.root().to_owned()).or_default();
            let snapshot = Arc::downgrade(folder.snapshot());
            if !check.snapshot.ptr_eq(&snapshot) {
                (check.snapshot, check.is_done) = (Weak::clone(&snapshot), false);
                check_later(snapshot, Arc::clone(&documents.uris), workers);
            }
        }
    }

    pub fn post(&mut self, Report { snapshot, scope }: Report, documents: &Documents) {
        let mut checks = self.checks.iter_mut();
        let Some((root, check)) = checks.find(|(_, it)| it.snapshot.ptr_eq(&snapshot)) else {
            return;
        };
        let root = root.clone();
        match scope {
            Scope::File(..) if check.is_done => {}
            Scope::File(path, diagnostics) => self.show(path, &root, diagnostics, documents),
            Scope::Folder(result) => {
                let fault = result.as_ref().err().cloned();
                if let Some(Fault(message)) = fault.as_ref().filter(|_| fault != check.fault) {
                    framing::notify("window/showMessage", json!({"type": 1, "message": message}));
                }
                (check.is_done, check.fault) = (true, fault);
                self.show_folder(&root, result.unwrap_or_default(), documents);
            }
        }
    }

    fn show_folder(&mut self, root: &Path, mut files: ByFile, documents: &Documents) {
        files.retain(|path, _| documents.folder_of(path).is_none_or(|it| it.root() == root));
        let is_own =
            |path: &&PathBuf| documents.folder_of(path).is_some_and(|it| it.root() == root);
        for path in documents.paths().filter(is_own) {
            files.entry(path.clone()).or_default();
        }
        self.clear(|path, shown| shown.root == root && !files.contains_key(path));
        for (path, diagnostics) in files {
            self.show(path, root, diagnostics, documents);
        }
    }

    fn show(
        &mut self,
        path: PathBuf,
        root: &Path,
        diagnostics: Vec<lsp::Diagnostic>,
        documents: &Documents,
    ) {
        let (uri, version) = (documents.uris.of(&path), documents.version(&path));
        let new = Shown { root: root.to_owned(), uri, version, diagnostics };
        match self.shown.get(&path) {
            Some(old) if old.uri != new.uri => {
                [old.cleared(), new.params()].into_iter().for_each(publish)
            }
            Some(old) if (old.version, &old.diagnostics) == (version, &new.diagnostics) => {}
            _ => publish(new.params()),
        }
        self.shown.insert(path, new);
    }

    fn clear(&mut self, is_gone: impl Fn(&Path, &Shown) -> bool) {
        self.shown.retain(|path, shown| {
            let is_gone = is_gone(path, shown);
            if is_gone && !shown.diagnostics.is_empty() {
                publish(shown.cleared());
            }
            !is_gone
        });
    }
}

impl Shown {
    fn params(&self) -> lsp::PublishDiagnosticsParams {
        let diagnostics = self.diagnostics.clone();
        lsp::PublishDiagnosticsParams { uri: self.uri.clone(), version: self.version, diagnostics }
    }

    fn cleared(&self) -> lsp::PublishDiagnosticsParams {
        lsp::PublishDiagnosticsParams {
            uri: self.uri.clone(),
            version: None,
            diagnostics: Vec::new(),
        }
    }
}

fn publish(params: lsp::PublishDiagnosticsParams) {
    framing::notify("textDocument/publishDiagnostics", params);
}

fn check_later(snapshot: Weak<Snapshot>, uris: Arc<Uris>, workers: &Workers) {
    let due = Instant::now() + QUIET;
    workers.run(Lane::CheckProject, move |events| {
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
        let Some(current) = snapshot.upgrade().filter(|it| !it.is_outdated()) else { return };
        let result = guarded(|| of_folder(&current, &uris)).unwrap_or_else(|it| Err(Fault(it)));
        current.learn_from_check();
        _ = events.send(Event::Diagnosed(Report { snapshot, scope: Scope::Folder(result) }));
    });
}

fn of_file(snapshot: &Snapshot, path: &Path, uris: &Uris) -> Result<Vec<lsp::Diagnostic>, Fault> {
    if snapshot.excludes(path)? {
        return Ok(Vec::new());
    }
    let (part, whole) = (snapshot.part(path)?, snapshot.recent_whole()?);
    let places = Places::new(&part.project, uris);
    Ok(part.findings(&whole)?.into_iter().map(|it| diagnostic(&places, it)).collect())
}

fn of_folder(snapshot: &Snapshot, uris: &Uris) -> Result<ByFile, Fault> {
    let project = &snapshot.whole(Urgency::Background)?.project;
    let (places, mut files) = (Places::new(project, uris), ByFile::new());
    let findings = if snapshot.is_outdated() { &[] } else { snapshot.findings()? };
    for own in findings.chunk_by(|a, b| a.at.span.source == b.at.span.source) {
        let path = canonical(&project.source(own[0].at.span.source).path);
        files.entry(path).or_default().extend(own.iter().map(|it| diagnostic(&places, it)));
    }
    Ok(files)
}

pub fn diagnostic(places: &Places, finding: &Finding) -> lsp::Diagnostic {
    let related = |remark: &Remark| lsp::DiagnosticRelatedInformation {
        location: places.location(remark.span),
        message: remark.message.clone(),
    };
    let related: Vec<_> = finding.related.iter().chain(&finding.calls).map(related).collect();
    let help = finding.help.as_ref().map_or(String::new(), |help| format!("\nhelp: {help}"));
    let is_dead = matches!(finding.code, Code::UnusedPredicate | Code::UnreachableClause);
    lsp::Diagnostic {
        range: places.range(finding.at.span),
        severity: Some(match finding.severity {
            Severity::Error => lsp::DiagnosticSeverity::Error,
            Severity::Warning => lsp::DiagnosticSeverity::Warning,
        }),
        code: Some(lsp::Code::String(finding.code.as_str().to_owned())),
        source: Some("hornscope".to_owned()),
        message: lsp::Message::String(finding.at.message.clone() + &help),
        tags: is_dead.then(|| vec![lsp::DiagnosticTag::Unnecessary]),
        related_information: (!related.is_empty()).then_some(related),
        ..lsp::Diagnostic::default()
    }
}
