//! One file with what it loads, and without its callers.
//!
//! This takes time by the size of the file, not of the project. What the file needs to know of its
//! callers comes from the project as it was last loaded whole.

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::kept::Lesson;
use super::snapshot::{Setup, once};
use super::{Fault, Whole};
use crate::analysis::{Memory, Options, PointState};
use crate::check::{self, CheckOptions, Code, Finding};
use crate::editor::names::Role;
use crate::editor::{Cursor, Index};
use crate::infer::{self, Signature, Signatures};
use crate::load::{Focus, Key, PredicateId, Project, Target};
use crate::syntax::SourceId;
use crate::threads;

/// A file as it is loaded on its own, or by the module or script that it belongs to.
pub struct Part {
    index: Index,
    pub source: SourceId,
    pub(super) path: PathBuf,
    options: CheckOptions,
    memory: Arc<Memory>,
    lesson: Option<Arc<Lesson>>,
    findings: OnceLock<Result<Vec<Finding>, Fault>>,
    signatures: OnceLock<Result<Signatures, Fault>>,
}

impl Part {
    pub(super) fn load(
        setup: &Setup,
        path: &Path,
        whole: &Whole,
        lesson: Option<Arc<Lesson>>,
        memory: Arc<Memory>,
    ) -> Result<Part, Fault> {
        let known = whole.source_at(path);
        let needs_script = lesson.as_ref().is_some_and(|it| it.needs_script);
        let root = known.map(|source| root_of(&whole.project, source, needs_script));
        let focus = Focus {
            file: path,
            root: root.map_or(path, |root| &whole.project.source(root).path),
            is_alone: known.is_some_and(|source| whole.project.source(source).is_module),
        };
        let (mut project, source) = threads::run(|| setup.workspace.load_around(&focus))?;
        let called = known.map(|source| called_from_outside(whole, source)).unwrap_or_default();
        for predicate in project.predicates.iter_mut().filter(|it| it.span.source == source) {
            predicate.is_hook |= called.contains(&predicate.key());
        }
        let (index, path, options) = (Index::new(project), path.to_owned(), setup.options.clone());
        let (findings, signatures) = Default::default();
        Ok(Part { index, source, path, options, memory, lesson, findings, signatures })
    }

    pub fn cursor(&self, offset: u32) -> Cursor<'_> {
        Cursor { index: &self.index, source: self.source, offset }
    }

    /// The findings in the file, but for those that the rest of the project is known to take away.
    pub fn findings(&self, whole: &Whole) -> Result<Vec<&Finding>, Fault> {
        let stands = |finding: &&Finding| match (&self.lesson, finding.code) {
            (_, Code::UndefinedPredicate) if self.is_defined_elsewhere(finding, whole) => false,
            (Some(lesson), code) => !lesson.spurious.contains(&(code, finding.at.message.clone())),
            (None, Code::UnusedPredicate | Code::OtherDialect) => false,
            (None, Code::SyntaxError) => !self.is_read_in(whole, finding),
            (None, _) => true,
        };
        let findings = once(&self.findings, || {
            let check = || check::check(&self.project, &self.options, &self.memory);
            let mut findings = threads::run(check)?.findings;
            findings.retain(|finding| finding.at.span.source == self.source);
            Ok(findings)
        });
        Ok(findings?.iter().filter(stands).collect())
    }

    /// `findings` are those of the same texts, checked whole.
    pub(super) fn lesson_from(&self, whole: &Whole, findings: &[Finding]) -> Option<Lesson> {
        let (own, source) = (self.findings.get()?.as_ref().ok()?, whole.source_at(&self.path)?);
        let place = |it: &Finding| (it.code, it.at.span.start);
        let confirmed = findings.iter().filter(|it| it.at.span.source == source);
        let confirmed: FxHashSet<_> = confirmed.map(place).collect();
        let spurious = own.iter().filter(|it| !confirmed.contains(&place(it)));
        let spurious: FxHashSet<_> = spurious.map(|it| (it.code, it.at.message.clone())).collect();
        let needs_script = self.lesson.as_ref().is_some_and(|it| it.needs_script)
            || spurious.iter().any(|it| matches!(it.0, Code::SyntaxError | Code::OtherDialect));
        Some(Lesson { spurious, needs_script })
    }

    /// The lines that `signatures` gives for a predicate.
    pub fn signatures_of(&self, id: PredicateId) -> Result<Vec<&Signature>, Fault> {
        let infer = || infer::signatures(&self.project, &Options::default(), &self.memory);
        let Signatures { analysis, lines } = once(&self.signatures, || Ok(threads::run(infer)?))?;
        Ok(lines.iter().filter(|line| analysis.predicates[line.predicate].id == id).collect())
    }

    /// The states before the goals of a predicate.
    pub fn points_of(&self, id: PredicateId) -> Result<Vec<PointState>, Fault> {
        Ok(threads::run(|| infer::points(&self.project, id, &self.memory))?)
    }

    /// Such as by a script that is loaded beside it, or in `user`.
    fn is_defined_elsewhere(&self, finding: &Finding, whole: &Whole) -> bool {
        let Some(source) = whole.source_at(&self.path) else { return false };
        let module = whole.project.source(source).module;
        let mut calls = self.uses_in(self.source).iter().filter(|it| it.term == finding.at.span);
        calls.any(|call| match whole.project.resolve(module, call.key.name, call.key.arity) {
            Target::Defined(id) => whole.project.predicates[id].span.source != source,
            Target::System { .. } => true,
            Target::Undefined => false,
        })
    }

    /// Whether the line of a syntax error stands in a term that the whole project could read.
    fn is_read_in(&self, whole: &Whole, finding: &Finding) -> bool {
        let text = &self.project.source(self.source).text;
        let line = text.lines().nth(finding.at.line - 1).unwrap_or_default();
        let line = line.trim().trim_end_matches('.');
        let terms = whole.source_at(&self.path).map(|source| &whole.project.source(source).terms);
        let holds = |text: &str| text.lines().any(|own| own.trim() == line);
        terms.into_iter().flatten().any(|it| holds(whole.project.text(it.term.span)))
    }
}

impl Deref for Part {
    type Target = Index;

    fn deref(&self) -> &Index {
        &self.index
    }
}

/// The module file that a file is loaded into, or else the script at the top.
fn root_of(project: &Project, source: SourceId, needs_script: bool) -> SourceId {
    let mut root = source;
    while let Some(parent) = project.source(root).loaded_by
        && (needs_script || !project.source(root).is_module)
    {
        root = parent;
    }
    root
}

/// The private predicates of a module file that other files call all the same: `lists:append_(...)`.
fn called_from_outside(whole: &Whole, source: SourceId) -> FxHashSet<Key> {
    let project = &whole.project;
    let calls = whole.uses().iter().filter(|it| it.role == Role::Call && it.name.source != source);
    let callees = calls.filter_map(|call| Some(&project.predicates[call.predicate()?]));
    let own = callees.filter(|it| it.span.source == source && !it.is_exported);
    own.filter(|it| project.modules[it.module].is_declared).map(|it| it.key()).collect()
}
