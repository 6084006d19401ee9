//! What `check` reports.

use serde::Serialize;

use super::Code;
use super::fix::Fix;
use super::groups::Group;
use crate::load::Project;
use crate::syntax::Span;

/// One fault of a program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Which kind of fault it is.
    pub code: Code,
    /// At most a warning if it rests on an assumption, whatever the options say.
    pub severity: Severity,
    /// Where the fault is, and what it is.
    #[serde(flatten)]
    pub at: Remark,
    /// The other places that bear on it: the call that causes it, a declaration, a namesake.
    pub related: Vec<Remark>,
    /// The calls that lead to it, from an entry on.
    pub calls: Vec<Remark>,
    /// What may mend it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) fix: Option<Fix>,
    #[serde(skip)]
    pub(super) is_assumed: bool,
    /// The stretches of text in which other findings only follow from this one.
    #[serde(skip)]
    pub(super) accounts_for: Vec<Span>,
    #[serde(skip)]
    pub(super) group: Option<Group>,
    /// Those of its group that it stands for. Each has one of the last `related` places.
    #[serde(skip)]
    pub(crate) others: Vec<Finding>,
}

/// A place in a file, and something about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Remark {
    /// The path, as the user would write it.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// One line, with the program's text between back quotes.
    pub message: String,
    #[serde(skip)]
    pub(crate) span: Span,
}

/// How much a finding weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The program is not what its author meant.
    Warning,
    /// The program throws an error, or cannot be loaded.
    Error,
}

impl Finding {
    /// `span` must have text.
    pub(super) fn new(project: &Project, code: Code, span: Span, message: String) -> Finding {
        let (severity, at) = (code.rule().severity, Remark::new(project, span, message));
        let (related, calls, help, fix, is_assumed, accounts_for, group, others) =
            Default::default();
        Finding {
            code,
            severity,
            at,
            related,
            calls,
            help,
            fix,
            is_assumed,
            accounts_for,
            group,
            others,
        }
    }

    pub(super) fn help(self, help: impl Into<String>) -> Finding {
        Finding { help: Some(help.into()), ..self }
    }

    pub(super) fn fix(self, fix: Option<Fix>) -> Finding {
        Finding { fix, ..self }
    }

    /// For a case that is milder than its rule's worst.
    pub(super) fn warning(self) -> Finding {
        Finding { severity: Severity::Warning, ..self }
    }

    /// Names what would make it wrong, and so makes it a warning.
    pub(super) fn unless(mut self, condition: &str) -> Finding {
        self.at.message += &format!(", unless {condition}");
        Finding { is_assumed: true, ..self.warning() }
    }

    /// Drops the other findings within a stretch of text.
    pub(super) fn accounting_for(mut self, span: Span) -> Finding {
        self.accounts_for.push(span);
        self
    }

    /// Drops those within its own place.
    pub(super) fn alone(self) -> Finding {
        let span = self.at.span;
        self.accounting_for(span)
    }

    /// Adds a related place, unless it has no text or is the finding's own.
    pub(super) fn with(mut self, project: &Project, span: Span, message: &str) -> Finding {
        if project.has_text(span) && span != self.at.span {
            self.related.push(Remark::new(project, span, message.to_owned()));
        }
        self
    }
}

impl Remark {
    pub(super) fn new(project: &Project, span: Span, message: String) -> Remark {
        let (line, column) = project.position(span);
        let file = project.source(span.source).path.display().to_string();
        Remark { file, line, column, message, span }
    }
}

impl Severity {
    /// `error` or `warning`.
    pub fn as_str(self) -> &'static str {
        match self {
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}
